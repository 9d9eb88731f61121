-- Appends one file to its table, by column name. Missing values become NULL.
-- An empty row, or the header repeated, keeps its place so that row numbers hold, but belongs to no file.
INSERT INTO {{ table }}
SELECT
    CASE WHEN filled AND NOT heading THEN {{ file }} END,
    {% for place, missing, initials in columns %}
    CASE
        WHEN unicode(t{{ loop.index }}) NOT IN ({{ initials }}) THEN t{{ loop.index }}  -- Most cells need no closer look.
        WHEN NOT list_contains([{{ missing }}], lower(t{{ loop.index }})) THEN t{{ loop.index }}
    END,
    {% endfor %}
FROM (
    SELECT
        {% for place, missing, initials in columns %}
        {% if place is none %}CAST(NULL AS VARCHAR){% else %}clean(c{{ place }}){% endif %} AS t{{ loop.index }},
        {% endfor %}
        CASE
            WHEN c0 >= '!' AND c0 < '~' THEN true
            ELSE clean(concat({% for at in range(width) %}c{{ at }}, {% endfor %}'')) <> ''
        END AS filled,
        CASE WHEN true {% for at, name in headings %} AND c{{ at }} = {{ name }} {% endfor %} THEN true ELSE false END AS heading
    FROM {{ relation }}
)
