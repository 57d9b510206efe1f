"""What `compat.skimage` exports. Errors and warnings keep the wording that callers match on."""
