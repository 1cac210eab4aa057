-- PostgreSQL only. With no policy, a table shows its rows to its owner alone, whatever a host such as
-- Supabase grants to other roles. The tables are named, as the schema may hold others' too.
DO $$
DECLARE name TEXT;
BEGIN
  FOREACH name IN ARRAY ARRAY[
    'assignments', 'attempts', 'audit_log', 'avatars', 'ceremonies', 'changes', 'commands', 'devices',
    'edit_times', 'endings', 'identities', 'import_batches', 'installation', 'links', 'locked_access',
    'membership_periods', 'memberships', 'migrations', 'national_ids', 'notifications', 'organizations',
    'parts', 'passkeys', 'passwords', 'push_tokens', 'role_assignments', 'second_factors', 'sessions',
    'support_grants', 'units', 'used_proofs', 'users'
  ] LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', name);
  END LOOP;
END $$;
