-- A record is the rows that share a key, and goes by the first of them.
-- A row with no key is a record of its own, so that the ledger counts it.
WITH keyed AS (SELECT {{ key }} AS key, {{ row }} AS row FROM {{ rows }})
SELECT key AS record_key, min(row) AS record_id FROM keyed WHERE key NOTNULL GROUP BY key
UNION ALL
SELECT NULL, row FROM keyed WHERE key ISNULL
