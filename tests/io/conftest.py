from tests.cli.conftest import repeatable_video, shell, small_memory, without_rasterio

__all__ = ["repeatable_video", "shell", "small_memory", "without_rasterio"]
