using Peridot.Experiments;
using Peridot.Formats.Results;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;
using Peridot.Stages;
using Peridot.Stages.Learning;
using Peridot.Stages.Prediction;
using Peridot.Stages.Samples;

namespace Peridot.Tests.Support;

/// <summary>Materials and problems for the numerical tests, in units in which E, ρ and usually the spacing are 1.</summary>
internal static class Bench
{
    private static readonly Lazy<Task<PreparedSample[]>> Samples = new(() =>
        Task.Run(() =>
            Job.Load(Repository.Example("graphene")).Cases[0].Experiment.Samples.Select(sample => PreparedSample.InMemory(sample)).ToArray()
        )
    );

    public static Task<PreparedSample[]> GrapheneSamplesAsync() => Samples.Value;

    public static Material Classical(
        double poisson = 0.22,
        Formulation formulation = Formulation.Stable,
        double spacing = 1,
        double horizon = 4
    ) => Material.Of(Moduli.PlaneStress(1, poisson), 1, BernsteinKernel.Classical(horizon), spacing) with { Formulation = formulation };

    /// <summary>The sign-changing kernel that the graphene example learns, in these units.</summary>
    public static Material Learned() => InUnits(ModelFile.Load(Repository.Example("graphene-large", "model.json")).Material);

    public static Material InUnits(Material material) => Material.Of(Moduli.PlaneStress(1, material.Moduli.Poisson), 1, material.Kernel, 1);

    /// <summary>Centred on the origin.</summary>
    public static Grid Grid(int columns, int rows, bool periodic = false, double spacing = 1) =>
        new(columns, rows, new Vector3D(spacing, spacing), -spacing / 2 * new Vector3D(columns, rows), periodic, periodic);

    public static Problem Problem(Grid grid, Material material, double duration = 1) => new(new Specimen(grid), material, 1, duration, 1);

    public static Tile Run(Problem problem, Action<Tile>? afterStep = null, KernelWidth width = KernelWidth.Widest)
    {
        var tile = new Tile(problem, problem.Grid.Box, width);
        var stepper = Stepper.Of(tile, Workers.One);
        while (tile.Step < tile.Schedule.Steps)
        {
            stepper.Advance();
            afterStep?.Invoke(tile);
        }

        return tile;
    }

    /// <summary>Peers for tiles that are all in this process.</summary>
    public static Peers[] Connect(Tile[] tiles, int messageNodes = Peers.MessageNodes)
    {
        NodeBox[] boxes = [.. tiles.Select(tile => tile.Layout.Owned)];
        var peers = new Peers[tiles.Length];
        foreach (var (number, tile) in tiles.Index())
        {
            var others = Peers.Needed(tile.Problem.Grid, boxes, number, 2 * tile.Layout.Reach).ToDictionary(k => k, k => boxes[k]);
            Task PostAsync(int receiver, int round, int part, byte[] values) =>
                Task.Run(() => peers[receiver].Deliver(number, round, part, values));
            peers[number] = new Peers(tile, number, others, PostAsync, CancellationToken.None, messageNodes);
        }

        return peers;
    }

    /// <summary>The internal force per mass at every node, for a displacement.</summary>
    public static Vector3D[] Acceleration(Problem problem, Func<Vector3D, Vector3D> displacement)
    {
        var tile = new Tile(problem with { InitialDisplacement = displacement }, problem.Grid.Box);
        tile.Forces.Apply(Update.Acceleration(damage: true), tile.Current, tile.Previous, Workers.One);
        return [.. tile.Slots().Select(index => tile.Previous[index])];
    }

    public static IEnumerable<int> Slots(this Tile tile) =>
        tile.Layout.Owned.Nodes().Select(node => tile.Layout.Index(node));

    public static Vector3D Noise(this Random random, double size) =>
        size * new Vector3D(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1);

    /// <summary>The problem of an experiment that needs no learning.</summary>
    public static Problem ProblemOf(string path)
    {
        var experiment = Job.Load(path).Cases[0].Experiment;
        return PredictionStage.ProblemOf(experiment, MaterialChoice.Of(experiment, [], null)!);
    }

    /// <summary>Runs all stages of an experiment in this process.</summary>
    public static async Task<Outcome> OutcomeAsync(string path)
    {
        var cases = Job.Load(path).Cases;
        return (await new Plan(cases).RunAsync(_ => new LocalExecutor(cases[0].Experiment, default), new Progress(), new Timing()))[0];
    }

    public static Task<FitResult> FitAsync(
        IReadOnlyList<CoarseSample> training,
        IReadOnlyList<CoarseSample> validation,
        double horizon,
        int order,
        Optimiser optimiser = Optimiser.GaussNewton
    )
    {
        var total = ResidualGram.Sum([.. training.Select(sample => ResidualGram.Of(sample, new Family(horizon)).Normalised())]);
        return KernelStage.FitAsync(
            horizon,
            order,
            optimiser,
            total,
            coefficients => Task.FromResult(total.Evaluate(coefficients)),
            kernel =>
                Task.FromResult<ValidationErrors[]>([.. validation.Select(sample => Validation.Of(sample, kernel))])
        );
    }
}
