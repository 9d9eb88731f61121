-- Each row of a separate catch table beside its record; record_id is NULL where there is none.
-- In the wide shape the records are their own catch rows.
{% if catch %}
(SELECT * FROM {{ catch }} LEFT JOIN {{ records }} ON {{ catch_key }} = {{ key }})
{% else %}
{{ records }}
{% endif %}
