"""What a run writes: tables, figures, the report, the workbook and input for assessment models.

Nothing here may hold a trip's key, a vessel's id or a single trip's position.
"""
