-- The catch of the wide shape: a row for each record and species column. A missing amount stays; a zero need not.
SELECT *
FROM (
    SELECT
        CAST({{ id }} AS INTEGER) AS id,
        CAST({{ id }} AS INTEGER) AS row,
        unnest([{{ columns | map('first') | list }}]) AS species,
        unnest([{{ columns | map('last') | list }}]) AS amount
    FROM {{ records }}
)
WHERE amount IS DISTINCT FROM 0
