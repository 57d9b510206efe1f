"""Peers that take more than one call."""

import cv2

_CLAHE = cv2.createCLAHE(2.0, (8, 8))


def lab_clahe(rgb):
    """The usual way to run OpenCV's CLAHE on a colour image."""
    lab = cv2.cvtColor(rgb, cv2.COLOR_RGB2Lab)
    cv2.insertChannel(_CLAHE.apply(cv2.extractChannel(lab, 0)), lab, 0)
    return cv2.cvtColor(lab, cv2.COLOR_Lab2RGB)
