"""Drop-in replacements for the contrast functions of other libraries.

Import `tonewright.compat.cv2`, `tonewright.compat.skimage` or `tonewright.compat.pillow`.
"""
