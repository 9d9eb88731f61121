-- Some species' amounts, by record and species. The amount is NULL if any of its rows' is.
SELECT id, species, CASE WHEN count(amount) = count(*) THEN sum(amount) END AS amount
FROM {{ catch }}
WHERE species IN ({{ species }}) AND id NOTNULL
GROUP BY id, species
ORDER BY id, species
