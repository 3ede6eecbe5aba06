using Peridot.Experiments;
using Peridot.Formats.Results;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Prediction;

namespace Peridot.Report;

/// <summary>A prediction's totals as series in time, in SI units.</summary>
internal sealed class History(PredictionResult prediction, PredictionSpec spec)
{
    /// <summary>The tip moves a cell at a time, so its speed is taken over this many rows on either side.</summary>
    private const int Smoothing = 2;

    private readonly IReadOnlyList<HistoryRow> rows = prediction.History;

    public bool IsSolid => spec.Grid.IsSolid;

    public double[] Times => [.. rows.Select(row => row.Steps * prediction.Schedule.TimeStep)];

    public (string Name, double[] Values)[] Energies =>
        [
            ("kinetic", Of(totals => totals.Kinetic)),
            ("elastic", Of(totals => totals.Elastic)),
            ("work", Of(totals => totals.Work)),
            ("dissipated", Of(totals => totals.Work + rows[0].Totals.Kinetic + rows[0].Totals.Elastic - totals.Kinetic - totals.Elastic)),
        ];

    public double[] CrackSize => Of(totals => totals.CrackSize);

    public double[] CrackSpeed
    {
        get
        {
            var tips = rows.Select(row => row.Totals.Tip?.Distance).ToArray();
            return
            [
                .. from k in Enumerable.Range(0, rows.Count)
                let before = Math.Max(0, k - Smoothing)
                let after = Math.Min(rows.Count - 1, k + Smoothing)
                select (tips[after] - tips[before] ?? 0)
                    / (Math.Max(1e-9, rows[after].Steps - rows[before].Steps) * prediction.Schedule.TimeStep),
            ];
        }
    }

    public (string Name, double[] Values)[] Forces => Components([.. spec.Loads.Select(load => load.Name)], "f", totals => totals.Forces);

    public (string Name, double[] Values)[] Probes =>
        Components([.. spec.Probes.Select(probe => probe.Name)], "u", totals => totals.Probes);

    public Table Table()
    {
        (string Name, double[] Values)[] columns =
        [
            ("time_s", Times),
            ("step", [.. rows.Select(row => (double)row.Step)]),
            .. Energies.Select(series => ($"{series.Name}_j", series.Values)),
            ("max_damage", Of(totals => totals.MaxDamage)),
            (IsSolid ? "crack_area_m2" : "crack_length_m", CrackSize),
            ("crack_speed_m_s", CrackSpeed),
            .. Axes().Select(axis => ($"tip_{"xyz"[axis]}_m", Of(totals => totals.Tip?.Position[axis] ?? double.NaN))),
            .. Forces.Select(series => ($"{series.Name}_n", series.Values)),
            .. Probes.Select(series => ($"{series.Name}_m", series.Values)),
            ("interpolated", [.. rows.Select(row => row.Interpolated ? 1.0 : 0)]),
            ("energy_release_rate_j_m2", Of(totals => totals.Release ?? double.NaN)),
        ];
        return new Table(
            "History",
            [.. columns.Select(column => column.Name)],
            [.. rows.Select((_, k) => columns.Select(column => (object?)column.Values[k]).ToArray())]
        );
    }

    private double[] Of(Func<Totals, double> value) => [.. rows.Select(row => value(row.Totals))];

    private (string, double[])[] Components(IReadOnlyList<string> names, string symbol, Func<Totals, Vector3D[]> vectors) =>
        [
            .. names.SelectMany(
                (name, k) => Axes().Select(axis => ($"{name}_{symbol}{"xyz"[axis]}", Of(totals => vectors(totals)[k][axis])))
            ),
        ];

    private IEnumerable<int> Axes() => Enumerable.Range(0, spec.Grid.Dimensions);
}
