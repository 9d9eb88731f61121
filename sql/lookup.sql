-- Joins a lookup table by the first row of each key, so that records are never multiplied.
LEFT JOIN (
    SELECT * FROM {{ rows }} WHERE {{ row }} IN (SELECT min({{ row }}) FROM {{ rows }} GROUP BY {{ key }})
) ON {{ on }} = {{ key }}
