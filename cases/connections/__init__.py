"""Connections: the small parts that stiffen a web, close its slots, and hold its flange.

`sites` says where a member may have them, `parts` what they are and weigh, and `criteria` what a
web must carry with and without them. None of them is in a mesh.
"""
