"""The public classes and functions. Import them from `logbook_cpue` itself."""
