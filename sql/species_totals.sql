-- The catch of a species or a group on each record that has rows of it. Every other record caught none.
-- A missing amount is never a zero: it is flagged, and the record is set aside.
-- A row for which the age class is unknown does not count, and is totalled as unmeasured.
-- Amounts are added in order of size, so that neither threads nor row order can move the last digit.
SELECT
    id,
    coalesce(list_sum(list_sort(list(amount) FILTER (counted))), 0) AS amount,
    bool_or(amount ISNULL AND counted IS NOT FALSE) AS missing,
    coalesce(sum(amount) FILTER (counted ISNULL), 0) AS unmeasured,
    coalesce(sum(amount), 0) AS all_sizes
FROM (
    {% if where %}
    SELECT *, value AS counted FROM {{ catch }} JOIN {{ where }} USING (row)
    {% else %}
    SELECT *, true AS counted FROM {{ catch }}
    {% endif %}
)
WHERE species IN ({{ species }}) AND id NOTNULL
GROUP BY id
