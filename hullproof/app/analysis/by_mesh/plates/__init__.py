"""The stresses in plating, floors and brackets."""
