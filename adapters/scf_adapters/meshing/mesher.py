from scf_adapters.meshing.section import triangulate
class GmshMesher:
    triangulate = staticmethod(triangulate)
