from drawings import read

__all__ = ["read"]
