using System.Runtime.InteropServices;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Views;

namespace Peridot.Formats.Vtk;

/// <summary>A solid's cracks as a VTK surface of quadrilaterals, at the reference positions.</summary>
internal static class VtkCrack
{
    private const string Points = """type="Float32" NumberOfComponents="3" """,
        New = """type="UInt8" Name="new" """;

    public static string Index(IEnumerable<string> pieces) =>
        $"""
            <?xml version="1.0"?>
            <VTKFile type="PPolyData" version="1.0" byte_order="LittleEndian">
            <PPolyData GhostLevel="0">
            <PCellData Scalars="new"><PDataArray {New}/></PCellData>
            <PPoints><PDataArray {Points}/></PPoints>
            {string.Join('\n', pieces.Select(piece => $"""<Piece Source="{piece}"/>"""))}
            </PPolyData>
            </VTKFile>

            """;

    public static void Write(string path, Grid grid, IReadOnlyList<CrackFace> faces)
    {
        OrderedDictionary<Node, int> corners = [];
        int[] joined =
        [
            .. faces
                .SelectMany(face => face.Corners())
                .Select(corner => corners.TryAdd(corner, corners.Count) ? corners.Count - 1 : corners[corner]),
        ];
        float[] places =
        [
            .. from corner in corners.Keys
            let at = grid.Position(corner) - 0.5 * grid.Spacing
            from part in new[] { at.X, at.Y, at.Z }
            select (float)part,
        ];
        VtkFile.Write(
            path,
            $"""
            <?xml version="1.0"?>
            <VTKFile type="PolyData" version="1.0" byte_order="LittleEndian">
            <PolyData>
            <Piece NumberOfPoints="{corners.Count}" NumberOfPolys="{faces.Count}">
            <CellData Scalars="new">{Array(New, [.. faces.Select(face => (byte)(face.IsNew ? 1 : 0))])}</CellData>
            <Points>{Array(Points, places)}</Points>
            <Polys>
            {Array("""type="Int32" Name="connectivity" """, joined)}
            {Array("""type="Int32" Name="offsets" """, [.. faces.Select((_, k) => 4 * k + 4)])}
            </Polys>
            </Piece>
            </PolyData>
            </VTKFile>

            """
        );
    }

    private static string Array<T>(string declaration, T[] values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values.AsSpan());
        return $"""<DataArray {declaration}format="binary">{Convert.ToBase64String([.. BitConverter.GetBytes(bytes.Length), .. bytes])}</DataArray>""";
    }
}
