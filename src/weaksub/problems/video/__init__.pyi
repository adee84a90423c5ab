from .problem import Video as Video
