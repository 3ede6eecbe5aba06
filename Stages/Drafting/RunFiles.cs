using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Formats.Text;
using Peridot.Stages.Samples;

namespace Peridot.Stages.Drafting;

/// <summary>The files that one MD run left, sorted by their content.</summary>
/// <param name="Frames">Its dumps.</param>
/// <param name="Masses">By type, from any of the files.</param>
internal sealed record RunFiles(InputFile[] Frames, Inspection Seen, CurveFile[] Curves, IReadOnlyDictionary<string, double> Masses)
{
    public CurveFile? Log => Curves.FirstOrDefault(curve => curve.IsLog);

    /// <exception cref="InputException">A file is of no known kind, or none holds frames.</exception>
    public static RunFiles Of(IEnumerable<InputFile> files, CancellationToken cancellation)
    {
        var kinds = files.ToLookup(Kind);
        InputFile[] frames = [.. kinds[MdFormat.LammpsDump], .. kinds[MdFormat.Xyz], .. kinds[MdFormat.Csv]];
        if (frames.Length == 0)
            throw new InputException("None of the files holds frames of atoms. Add the run's dump.");
        CurveFile[] curves = [.. kinds[null].Select(file => CurveFile.Read(file, new Warnings()))];
        var seen = Inspection.Of(new MdSource(frames, null, 0, new ReadOptions()), cancellation);
        Dictionary<string, double> masses = [];
        foreach (string[] words in curves.SelectMany(curve => curve.Commands))
        {
            if (words is ["mass", var type, var value] && Numbers.TryParse(value, out double mass))
                masses[type == "*" ? "1" : type] = mass;
        }

        foreach (
            var (type, mass) in kinds[MdFormat.LammpsData]
                .SelectMany(file => MdFile.Frames(file, new ReadOptions(), new Warnings()).First().SpeciesMasses)
        )
            masses[type] = mass;
        return new RunFiles(frames, seen, curves, masses);
    }

    /// <summary>Null for a log or a table that holds no atoms.</summary>
    private static MdFormat? Kind(InputFile file)
    {
        file.Open().Dispose();
        try
        {
            var format = MdFile.Detect(file, new ReadOptions());
            return format != MdFormat.Csv || MdFile.Frames(file, new ReadOptions(), new Warnings()).Any() ? format : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
