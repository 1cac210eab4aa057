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
    'support_grants', 'topics', 'units', 'used_proofs', 'users'
  ] LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', name);
  END LOOP;

  -- The owner, who is the server, is kept to the organisations that its transaction names: see wall.rs.
  FOREACH name IN ARRAY ARRAY['assignments', 'audit_log', 'memberships', 'role_assignments', 'support_grants', 'units'] LOOP
    EXECUTE format('ALTER TABLE %I FORCE ROW LEVEL SECURITY', name);
    EXECUTE format($policy$
      CREATE POLICY wall ON %1$I USING (
        (SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = %1$L::regclass)
        AND strpos(COALESCE(NULLIF(current_setting('meander.organizations', true), ''), organization_id), organization_id) > 0)
    $policy$, name);
  END LOOP;
END $$;
