-- The records, one row each, with the columns of their lookups. With every_row, all the rows of a long table.
(
    SELECT *
    {% if not first %}
    , {{ row }} AS record_id FROM {{ rows }}
    {% elif every_row %}
    REPLACE (coalesce(record_id, {{ row }}) AS record_id) FROM {{ rows }} LEFT JOIN {{ first }} ON {{ key }} = record_key
    {% else %}
    FROM {{ rows }} JOIN {{ first }} ON {{ row }} = record_id
    {% endif %}
    {% for join in joins %}
    {{ join }}
    {% endfor %}
)
