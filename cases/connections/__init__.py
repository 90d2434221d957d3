"""What a web must carry at its connections, with and without them. None of them is in a mesh.

`hull.web_sites` says where a member may have them, and `hull.connection_parts` what they weigh.
"""
