-- The level of a value, from 0: by its text, by its number, or by a range of numbers or of minutes of the day.
-- A missing value has none, and a value in no level gets -2.
CASE
    WHEN {{ text }} ISNULL THEN NULL
    {% for listed in texts %}{% if listed and by_text %}
    WHEN lower({{ text }}) IN ({{ listed }}) THEN {{ loop.index0 }}
    {% endif %}{% endfor %}
    {% for listed in numbers %}{% if listed %}
    WHEN {{ number }} IN ({{ listed }}) THEN {{ loop.index0 }}
    {% endif %}{% endfor %}
    {% for ranges in spans %}{% set level = loop.index0 %}{% for low, high in ranges %}
    WHEN {{ position }} BETWEEN {{ low }} AND {{ high }} THEN {{ level }}
    {% endfor %}{% endfor %}
    ELSE -2
END
