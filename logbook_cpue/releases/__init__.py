"""The annual update and its store of releases. The format is described in docs/updates.md."""
