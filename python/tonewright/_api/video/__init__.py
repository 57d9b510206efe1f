"""The scope of a video: each frame is measured alone, and its curves are smoothed over time."""
