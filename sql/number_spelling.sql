-- Among a column's values with a point or a comma: how many are numbers only with a decimal point,
-- only with a decimal comma, and either way (1.234).
SELECT
    count(*) FILTER (point AND NOT comma),
    count(*) FILTER (comma AND NOT point),
    count(*) FILTER (point AND comma)
FROM (
    SELECT regexp_full_match({{ text }}, {{ point }}) AS point, regexp_full_match({{ text }}, {{ comma }}) AS comma
    FROM {{ rows }}
    WHERE contains({{ text }}, '.') OR contains({{ text }}, ',')
)
