using Peridot.Formats.Text;
using Peridot.Numerics.Geometry;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Peridot.Formats.CoarseFields;

/// <summary>
/// Coarse fields as HDF5 datasets: position [nodes, 2], density [frames, nodes], displacement and force [frames, nodes, 2],
/// and time [frames]. A dataset that is the same in all frames may leave that dimension out. A solid has 3 for 2.
/// </summary>
internal static class FieldHdf5
{
    public static (FieldHeader Header, IEnumerable<FieldRows> Frames) Read(InputFile file, int dimensions) => Guarded(file, () =>
        {
            using var root = Open(file);
            int version = Numbers.TryParse(Attribute(root, "peridot_fields") ?? "1", out double number)
                ? (int)number
                : throw new InputException(
                    $"{file.Name}: the attribute 'peridot_fields' should be the version, 1 or 2. Mend it, or leave it out."
                );
            return (new FieldHeader(version, Attribute(root, "units"), Attribute(root, "periodic")), Frames(file, dimensions));
        });

    public static void Write(string path, FieldHeader header, IReadOnlyList<FieldRows> frames)
    {
        ulong count = (ulong)frames.Count,
            nodes = (ulong)frames[0].Positions.Count,
            parts = header.Version > 1 ? 3u : 2;
        H5Dataset Vectors(IEnumerable<Vector3D> values, params ulong[] shape) =>
            new(values.SelectMany(value => new[] { value.X, value.Y, value.Z }[..(int)parts]).ToArray(), fileDims: shape);
        var root = new H5File
        {
            ["position"] = Vectors(frames[0].Positions, nodes, parts),
            ["density"] = new H5Dataset(frames.SelectMany(frame => frame.Density).ToArray(), fileDims: [count, nodes]),
            ["displacement"] = Vectors(frames.SelectMany(frame => frame.Displacement), count, nodes, parts),
            ["force"] = Vectors(frames.SelectMany(frame => frame.Force), count, nodes, parts),
            Attributes = new()
            {
                ["peridot_fields"] = header.Version,
                ["units"] = header.Units!,
                ["periodic"] = header.Periodic!,
            },
        };
        if (frames[0].Time is not null)
            root["time"] = frames.Select(frame => frame.Time!.Value).ToArray();
        using var bytes = new MemoryStream();
        root.Write(bytes);
        AtomicFile.Write(path, stream => stream.Write(bytes.ToArray()));
    }

    private static IEnumerable<FieldRows> Frames(InputFile file, int dimensions)
    {
        using var root = Guarded(file, () => Open(file));
        ulong[] Shape(string name) => Guarded(file, () => root.LinkExists(name) ? root.Dataset(name).Space.Dimensions : []);
        ulong nodes = Shape("position") is [var listed, var parts] && parts == (ulong)dimensions ? listed : 0,
            frames = Shape("displacement") is [var count, _, _] ? count : 1;

        // No filter packs numbers a thousandfold, so a larger claim is a damaged header.
        if (
            nodes is 0 or > Limits.Atoms
            || frames is 0 or > Limits.Frames
            || nodes * frames > 100 * (ulong)new FileInfo(new FileInfo(file.Path).LinkTarget ?? file.Path).Length
        )
            throw new InputException(
                $"{file.Name}: 'position' should be a dataset of shape [nodes, {dimensions}] that the file holds whole. Write the file again. "
                    + "A sheet's have 2 parts, and need a 'thickness' in the experiment; a solid's have 3."
            );

        double[] Values(string name, ulong frame, params ulong[] shape)
        {
            bool constant = shape.Length > 0 && Shape(name).SequenceEqual(shape);
            if (!constant && !Shape(name).SequenceEqual([frames, .. shape]))
                throw new InputException(
                    $"{file.Name}: '{name}' should be a dataset of shape [{string.Join(", ", shape.Prepend(frames))}], but is [{string.Join(", ", Shape(name))}]. Write the file again."
                );
            var part = constant ? null : new HyperslabSelection(shape.Length + 1, [frame, .. new ulong[shape.Length]], [1, .. shape]);
            double[] values = Guarded(file, () =>
                Hdf5Numbers.Of(root.Dataset(name), part, shape.Aggregate(1L, (all, length) => all * (long)length))
            );
            return values.All(double.IsFinite)
                ? values
                : throw new InputException($"{file.Name}: '{name}' should hold finite numbers in frame {frame}. Mend them.");
        }

        List<Vector3D> Vectors(string name, ulong frame) =>
            [
                .. Values(name, frame, nodes, (ulong)dimensions)
                    .Chunk(dimensions)
                    .Select(v => new Vector3D(v[0], v[1], v.ElementAtOrDefault(2))),
            ];
        var positions = Vectors("position", 0);
        for (ulong frame = 0; frame < frames; frame++)
        {
            yield return new FieldRows(
                $"{file.Name}, frame {frame}",
                Shape("time") is [] ? null : Values("time", frame)[0],
                positions,
                [.. Values("density", frame, nodes)],
                Vectors("displacement", frame),
                Shape("force") is [] ? [] : Vectors("force", frame)
            );
        }
    }

    /// <summary>PureHDF looks past a user block of 512 bytes only. After a longer one, it is shown the superblock at the start.</summary>
    private static NativeFile Open(InputFile file)
    {
        using (var stream = file.Open())
        {
            var head = new byte[512];
            for (long start = 0; start + head.Length <= stream.Length; start = Math.Max(512, 2 * start))
            {
                stream.Position = start;
                stream.ReadExactly(head);
                if (head is not [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
                    continue;
                if (start <= 512)
                    break;
                byte[] bytes = File.ReadAllBytes(file.Path);
                head.CopyTo(bytes, 0);
                return H5File.Open(new MemoryStream(bytes));
            }
        }

        return H5File.Open(file.Open());
    }

    /// <summary>Text or a number, alone or in a list of one; null if it is absent.</summary>
    private static string? Attribute(NativeFile root, string name)
    {
        if (!root.AttributeExists(name))
            return null;
        var attribute = root.Attribute(name);
        return attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength
            ? attribute.Read<string>().Trim('\0', ' ')
            : Numbers.Exact(Hdf5Numbers.Of(attribute)[0]);
    }

    /// <summary>PureHDF reports a damaged file by plain exceptions of many kinds.</summary>
    private static T Guarded<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{file.Name}: the HDF5 file cannot be read ({Fields.Quote(error.Message)}). Write it again, with no filter but gzip."
            );
        }
    }
}
