class VideoEnhancer:
    pass
