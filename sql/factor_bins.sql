-- The bin of a value, from 0. Each bin includes its lower break; a missing value has none.
CASE
    WHEN isnan({{ value }} * 1e0) THEN NULL
    {% for break in breaks %}
    WHEN {{ value }} < {{ break }} THEN {{ loop.index0 }}
    {% endfor %}
    WHEN {{ value }} NOTNULL THEN {{ breaks | length }}
END
