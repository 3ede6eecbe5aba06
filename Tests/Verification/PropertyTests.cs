using Peridot.Formats.Toml;
using Peridot.Numerics.Dynamics;
using Peridot.Stages.Prediction;
using Peridot.Tests.Support;

namespace Peridot.Tests.Verification;

/// <summary>Laws that hold for any specimen and load, tried on seeded random ones as experiment files give them.</summary>
public sealed class PropertyTests : IDisposable
{
    private readonly Scratch folder = new();

    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(1, 8)];

    /// <summary>Expected: Newton's third law, and Clapeyron's theorem that the work of slow loading is stored.</summary>
    [Theory, MemberData(nameof(Seeds))]
    public async Task At_rest_the_forces_balance_and_the_work_is_stored(int seed)
    {
        var last = (await RunAsync(new Trial(seed, "static")))[^1].Totals;
        double size = last.Forces.Max(force => force.Length());
        Assert.InRange(last.Forces.Aggregate((a, b) => a + b).Length(), 0, 1e-3 * size);
        Assert.Equal(1, last.Elastic / last.Work, 2e-3);
    }

    /// <summary>Expected: the first law. Without damage all work is found again, and with it none is made.</summary>
    [Theory, MemberData(nameof(Seeds))]
    public async Task In_motion_the_energy_is_accounted_for(int seed)
    {
        foreach (var trial in new Trial[] { new(seed, "explicit"), new(seed, "implicit"), new(seed, "explicit") { Breaks = true } })
        {
            var history = await RunAsync(trial);
            double most = history.Max(row => row.Totals.Work);
            Assert.All(
                history.Where(row => !row.Interpolated).Select(row => (row.Totals.Work - row.Totals.Kinetic - row.Totals.Elastic) / most),
                lost => Assert.InRange(lost, -0.02, trial.Breaks ? 1 : 0.02)
            );
            Assert.Equal(trial.Breaks, history[^1].Totals.CrackSize > 0);
        }
    }

    [Theory, MemberData(nameof(Seeds))]
    public async Task Mirroring_turning_units_and_frames_change_nothing(int seed)
    {
        var trial = new Trial(seed, "explicit") { Breaks = true };
        async Task<double[]> FiguresAsync(Trial one)
        {
            var history = await RunAsync(one);
            var last = history[^1].Totals;
            return
            [
                last.Work,
                last.Elastic,
                last.CrackSize,
                .. last.Forces.Select((_, k) => history.Max(row => row.Totals.Forces[k].Length())),
            ];
        }

        // Faces that chatter on each other make much of rounding.
        double[] expected = await FiguresAsync(trial);
        foreach (
            var same in new[]
            {
                trial with
                {
                    Mirrored = true,
                },
                trial with
                {
                    Transposed = true,
                },
                trial with
                {
                    Cgs = true,
                },
                trial with
                {
                    Frames = 8,
                },
            }
        )
            Assert.All(expected.Zip(await FiguresAsync(same)), pair => Assert.Equal(pair.First, pair.Second, 1e-3 * Math.Abs(pair.First)));
    }

    public void Dispose() => folder.Dispose();

    private async Task<IReadOnlyList<HistoryRow>> RunAsync(Trial trial)
    {
        var outcome = await Bench.OutcomeAsync(folder.Write("trial.toml", trial.Text()));
        Assert.Empty(outcome.Problems());
        return outcome.Prediction!.History;
    }

    /// <summary>A plate with a hole and a slanted crack, clamped on one side, on rollers along another, and pulled in three ways.</summary>
    private sealed record Trial(int Seed, string Stepping)
    {
        public bool Breaks { get; init; }

        public bool Mirrored { get; init; }

        public bool Transposed { get; init; }

        public bool Cgs { get; init; }

        public int Frames { get; init; } = 1;

        public string Text()
        {
            var random = new Random(Seed);
            double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
            double length = Cgs ? 0.1 : 1e-3,
                stress = Cgs ? 1e7 : 1e6;
            string Pair(string x, string y) => Transposed ? $"[{y}, {x}]" : $"[{x}, {y}]";
            string Point(double x, double y) => Pair($"{(Mirrored ? -x : x) * length}", $"{y * length}");
            string Ramp(double to) => $$"""{ to = {{to}}, over = 4e-5 }""";
            string Rising(double x, double y) => Pair(Ramp(Mirrored ? -x : x), Ramp(y));
            string Side(Edge edge)
            {
                int number = (int)edge ^ (Mirrored && edge is Edge.Left or Edge.Right ? 1 : 0);
                return $"edge = \"{Setting.Word((Edge)(Transposed ? number ^ 2 : number))}\", layers = {random.Next(1, 4)}";
            }

            return $$"""
                units = "{{(Cgs ? "cgs" : "si")}}"
                thickness = {{length}}
                stepping = "{{Stepping}}"
                [material]
                young = {{7e4 * stress}}
                poisson = {{Between(-0.1, 0.4)}}
                density = {{(Cgs ? 2.5 : 2500)}}
                horizon_ratio = {{random.Next(2, 5)}}
                {{(Breaks ? "critical_stretch = 3e-4" : "")}}
                [predict]
                size = {{Pair($"{random.Next(22, 30) * length}", $"{random.Next(18, 26) * length}")}}
                spacing = {{length}}
                end = 4e-5
                frames = {{Frames}}
                {{(Stepping == "explicit" ? "time_step = 1e-7" : "")}}
                holes = [{ centre = {{Point(Between(-5, -3), Between(-3, 3))}}, radius = {{Between(1.2, 2.5) * length}} }]
                cracks = [{ from = {{Point(Between(1, 5), Between(-5, -2))}}, to = {{Point(Between(1, 5), Between(2, 5))}} }]
                loads = [
                  { {{Side(Edge.Bottom)}}, displacement = {{Pair("\"free\"", "0")}} },
                  { {{Side(Edge.Left)}}, displacement = [0, 0] },
                  { {{Side(Edge.Right)}}, displacement = {{Rising(Between(6e-3, 8e-3) * length, Between(-1e-3, 1e-3) * length)}} },
                  { {{Side(Edge.Top)}}, traction = {{Rising(Between(-2, 2) * stress, Between(-5, 5) * stress)}} },
                  { region = { centre = {{Point(0, Between(-3, 3))}}, radius = {{3.3 * length}} }, body_force = {{Rising(
                    Between(-1, 1) * stress / length,
                    stress / length
                )}} },
                ]
                """;
        }
    }
}
