-- PostgreSQL only. A transaction sees no organisation's rows until it has named that organisation, a person
-- or '*' in `meander.reach`: see reach.rs. A connection that has never set it gets an error, so a dump
-- that forgets to cannot come out empty unnoticed.
DO $$
DECLARE name TEXT;
BEGIN
  FOREACH name IN ARRAY ARRAY[
    'address_changes', 'agreements', 'kept_steps', 'form_results', 'known_addresses', 'member_units', 'passed_over',
    'plans', 'roster_hashes', 'unit_history', 'uploads'
  ] LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', name);
  END LOOP;

  FOREACH name IN ARRAY ARRAY['assignments', 'audit_log', 'memberships', 'role_assignments', 'support_grants', 'units']
  LOOP
    EXECUTE format('DROP POLICY wall ON %I', name);
    -- Only the owner may grant a table to others, and asking that reads no catalogue table.
    -- Without COALESCE the planner expects almost no row to pass, and sorts where it should page by an index.
    EXECUTE format($policy$
      CREATE POLICY reach ON %1$I USING (COALESCE(ARRAY['*', organization_id %2$s] && (
        SELECT string_to_array(current_setting('meander.reach'), ' ')
        WHERE has_table_privilege(%1$L::regclass, 'SELECT WITH GRANT OPTION')), false))
    $policy$, name, CASE WHEN name IN ('memberships', 'role_assignments') THEN ', user_id' ELSE '' END);
  END LOOP;
END $$;

-- A unique constraint makes `email` a key, so saving a user would lock out writes that only refer to them, and
-- those may hold the commit lock. A partial index is no key.
ALTER TABLE users DROP CONSTRAINT users_email_key;
CREATE UNIQUE INDEX users_by_email ON users (email) WHERE email IS NOT NULL;
