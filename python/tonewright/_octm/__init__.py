"""The linear programs of optimal contrast-tone mapping."""
