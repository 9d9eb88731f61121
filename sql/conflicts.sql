-- The records whose rows disagree in one column. A missing value disagrees with any other.
SELECT min(row) AS id
FROM (SELECT {{ key }} AS key, {{ row }} AS row, {{ value }} AS value FROM {{ rows }})
WHERE key NOTNULL
GROUP BY key
HAVING min(value) <> max(value) OR count(value) NOT IN (0, count(*))
