-- The known lengths on the catch rows that count towards a target.
SELECT id, lengths.value AS length
FROM {{ catch }}
JOIN {{ length }} AS lengths USING (row)
{% if where %}
JOIN {{ where }} AS counted USING (row)
{% endif %}
WHERE species IN ({{ species }}) AND id NOTNULL AND amount IS DISTINCT FROM 0 AND isfinite(lengths.value)
{% if where %}
    AND counted.value
{% endif %}
ORDER BY row
