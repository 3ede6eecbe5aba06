using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using K4os.Compression.LZ4;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Views;

namespace Peridot.Formats.Vtk;

/// <summary>
/// One box of one frame as a compressed VTK image. Nodes are packed in blocks as they come, so only the packed bytes are
/// held.
/// </summary>
/// <remarks>
/// The fields of moving nodes hardly compress: LZ4 would take as long as all the rest to save a tenth, and zlib five times that to save a
/// fifth more. So where most nodes move, those are blocks of LZ4 that hold their bytes as they are.
/// </remarks>
internal sealed class VtkPiece
{
    /// <summary>A block of vectors then just fits an array of the pool.</summary>
    private const int BlockNodes = 21_504;

    private const int Energy = 3;

    private readonly VtkSeries series;
    private readonly NodeBox piece;
    private readonly int blockNodes;
    private readonly byte[][] blocks;
    private readonly List<ArraySegment<byte>>[] packed;
    private int filled,
        still;

    public VtkPiece(VtkSeries series, NodeBox piece)
    {
        this.series = series;
        this.piece = piece;
        packed = [.. series.Arrays.Select(_ => new List<ArraySegment<byte>>())];
        blockNodes = (int)Math.Min(BlockNodes, series.Points(piece).Count);
        blocks =
        [
            .. series.Arrays.Select(array => new byte[blockNodes * array.Components * (array.Type == "UInt8" ? 1 : sizeof(float))]),
        ];
    }

    /// <summary>Takes the next line of the piece's <see cref="VtkSeries.Points"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<NodeView> row)
    {
        Span<float> Floats(int array) => MemoryMarshal.Cast<byte, float>(blocks[array].AsSpan());
        Span<float> displacement = Floats(0),
            velocity = Floats(1),
            stress = Floats(2),
            energy = Floats(Energy),
            damage = Floats(4),
            grown = Floats(5),
            strain = Floats(7),
            phase = Floats(8);
        bool solid = series.Grid.IsSolid;
        foreach (ref readonly var node in row)
        {
            int at = 3 * filled;
            displacement[at] = (float)node.Displacement.X;
            displacement[at + 1] = (float)node.Displacement.Y;
            velocity[at] = (float)node.Velocity.X;
            velocity[at + 1] = (float)node.Velocity.Y;
            if (solid)
            {
                displacement[at + 2] = (float)node.Displacement.Z;
                velocity[at + 2] = (float)node.Velocity.Z;
            }

            Put(node.Stress, stress, filled, solid);
            Put(node.Strain, strain, filled, solid);
            still += displacement[at] == 0 && displacement[at + 1] == 0 ? 1 : 0;
            phase[filled] = node.Phase;
            energy[filled] = (float)node.Energy;
            damage[filled] = (float)node.Damage;
            grown[filled] = (float)node.GrownDamage;
            blocks[6][filled++] = (byte)(node.Holds ? 0 : 2);
            if (filled == blockNodes)
                Pack();
        }
    }

    /// <summary>Once, after its last line.</summary>
    public void Write(int frame)
    {
        int last = filled;
        if (last > 0)
            Pack();
        ulong[][] headers =
        [
            .. blocks.Select(
                (block, array) =>
                    (ulong[])
                        [
                            (ulong)packed[array].Count,
                            (ulong)block.Length,
                            (ulong)(block.Length / blockNodes * last),
                            .. packed[array].Select(bytes => (ulong)bytes.Count),
                        ]
            ),
        ];
        long Offset(int array) =>
            Enumerable
                .Range(0, array)
                .Sum(earlier => sizeof(ulong) * headers[earlier].Length + packed[earlier].Sum(bytes => (long)bytes.Count));
        var arrays = blocks.Select(
            (_, array) => $"""<DataArray {series.Declaration(array)} format="appended" offset="{Offset(array)}"/>"""
        );
        string head = $"""
            <?xml version="1.0"?>
            <VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkLZ4DataCompressor">
            <ImageData {series.Geometry(piece)}>
            <Piece Extent="{series.Extent(piece)}">
            <PointData Scalars="damage" Vectors="displacement">
            {string.Join('\n', arrays)}
            </PointData>
            </Piece>
            </ImageData>
            <AppendedData encoding="raw">
            _
            """;
        List<ReadOnlyMemory<byte>> parts = [Encoding.ASCII.GetBytes(head)];
        for (int array = 0; array < blocks.Length; array++)
        {
            parts.Add(MemoryMarshal.AsBytes(headers[array].AsSpan()).ToArray());
            packed[array].ForEach(bytes => parts.Add(bytes));
        }

        parts.Add("\n</AppendedData>\n</VTKFile>\n"u8.ToArray());
        VtkFile.Write(series.PiecePath(frame, piece), parts);
        foreach (var bytes in packed.SelectMany(array => array))
            ArrayPool<byte>.Shared.Return(bytes.Array!);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(in Symmetric tensor, Span<float> array, int node, bool solid)
    {
        int at = (solid ? 6 : 3) * node;
        (array[at], array[at + 1], array[at + 2]) = ((float)tensor.XX, (float)tensor.YY, (float)(solid ? tensor.ZZ : tensor.XY));
        if (solid)
            (array[at + 3], array[at + 4], array[at + 5]) = ((float)tensor.XY, (float)tensor.YZ, (float)tensor.XZ);
    }

    /// <summary>Writes a block of one sequence, which is its count of literals and then those. Returns its length.</summary>
    private static int Literal(ReadOnlySpan<byte> plain, Span<byte> block)
    {
        int at = 1;
        block[0] = (byte)(Math.Min(plain.Length, 15) << 4);
        for (int left = plain.Length - 15; left >= 0; left -= 255)
            block[at++] = (byte)Math.Min(left, 255);
        plain.CopyTo(block[at..]);
        return at + plain.Length;
    }

    private void Pack()
    {
        for (int array = 0; array < blocks.Length; array++)
        {
            var plain = blocks[array].AsSpan(0, blocks[array].Length / blockNodes * filled);
            byte[] room = ArrayPool<byte>.Shared.Rent(LZ4Codec.MaximumOutputSize(plain.Length));
            bool noisy = 4 * still < filled && (series.Arrays[array].Components > 1 || array == Energy);
            int length = noisy ? Literal(plain, room) : LZ4Codec.Encode(plain, room);
            if (length < plain.Length / 4)
            {
                byte[] less = ArrayPool<byte>.Shared.Rent(length);
                room.AsSpan(0, length).CopyTo(less);
                ArrayPool<byte>.Shared.Return(room);
                room = less;
            }

            packed[array].Add(new ArraySegment<byte>(room, 0, length));
        }

        filled = still = 0;
    }
}
