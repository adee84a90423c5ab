from .problem import Image as Image
