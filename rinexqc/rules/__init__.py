"""The rules, a module for each family. Internal. `docs/contributing.md` shows how to add one."""
