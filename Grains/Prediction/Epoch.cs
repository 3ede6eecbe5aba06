using System.Diagnostics;
using Peridot.Contracts;
using Peridot.Grains.Runtime;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Solvers;
using Peridot.Storage;

namespace Peridot.Grains.Prediction;

/// <summary>One set of tile grains on one set of silos, as their coordinator addresses them.</summary>
internal sealed class Epoch : IAsyncDisposable
{
    /// <summary>A tile smaller than this spends more time on messages than on bonds.</summary>
    private const int LeastNodes = 10_000;

    /// <summary>Tiles that were cut by effort must fit so many times into their silos, since nothing needs them to be that large.</summary>
    private const double Headroom = 2;

    private readonly Attempt attempt;
    private readonly Problem problem;
    private readonly TileAddress[] addresses;
    private readonly string[] offered,
        homes;
    private readonly ITileGrain[] tiles;

    /// <summary>Of each tile's silo; null unless each tile has a silo to itself, and may be cut anew.</summary>
    private readonly int[]? threads;
    private Balancer? balancer;
    private int legs;

    /// <summary>Unless the job fixes the tiling, each silo gets one tile, with a size in proportion to its threads.</summary>
    /// <param name="efforts">What the last epoch on these silos measured.</param>
    public Epoch(Attempt attempt, int caseNumber, Problem problem, IReadOnlyList<SiloReport> silos, Effort[]? efforts, IGrainFactory grains)
    {
        this.attempt = attempt;
        this.problem = problem;
        NodeBox[] boxes;
        string[] wished;
        if (attempt.Job.Tiles is [var across, var up, .. var deep])
        {
            boxes = Tiling.Even(problem.Grid, across, up, deep.FirstOrDefault(1));
            wished = SiloScheduler.Share(silos, boxes.Length);
        }
        else
        {
            // Small predictions start at different silos, so that they do not all meet on the first.
            int first = attempt.Id.Sum(letter => letter) % silos.Count;
            SiloReport[] used =
            [
                .. silos.Skip(first).Concat(silos.Take(first)).Take(MostSilos),
            ];
            threads = [.. used.Select(silo => silo.Threads)];
            boxes = Tiling.Weighted(problem.Grid.Box, threads, efforts);
            wished = [.. used.Select(silo => silo.Address)];
        }

        int reach = problem.Reach();
        IEnumerable<NodeBox> Fitting(NodeBox box) =>
            new TileLayout(problem.Grid, box, reach).Slots <= TileLayout.MostSlots
                ? [box]
                : Tiling.Weighted(box, [1, 1]).SelectMany(Fitting);
        var placed = boxes.Zip(wished).SelectMany(tile => Fitting(tile.First).Select(box => (Box: box, Home: tile.Second)));
        addresses = [.. placed.Select((tile, k) => new TileAddress(k, tile.Box))];
        homes = [.. placed.Select(tile => tile.Home)];
        threads = threads?.Length == homes.Length ? threads : null;
        IsRecut = efforts is not null;
        offered = [.. silos.Select(silo => silo.Address)];
        tiles = [.. homes.Select((home, k) => grains.GetGrain<ITileGrain>(Key(attempt, caseNumber, Id, k, home)))];
    }

    public Guid Id { get; } = Guid.NewGuid();

    public int Tiles => tiles.Length;

    /// <summary>Whether its tiles were cut by effort.</summary>
    public bool IsRecut { get; }

    /// <summary>The boxes in which the tiles write frames and checkpoints.</summary>
    public NodeBox[] Pieces => [.. addresses.SelectMany(address => TileOutput.Pieces(problem.Grid, address.Box))];

    private int MostSilos => attempt.Job.Tiles?.Aggregate((a, b) => a * b) ?? (int)Math.Max(1, problem.Grid.Box.Count / LeastNodes);

    /// <summary>Of a tile's grain.</summary>
    public static string Key(Attempt attempt, int caseNumber, Guid epoch, int tile, string home) =>
        attempt.Key(caseNumber, $"{epoch:N}-{tile}", home);

    /// <summary>Whether a tile's silo is not among these.</summary>
    public bool Lacks(IEnumerable<SiloReport> silos) => homes.Except(silos.Select(silo => silo.Address)).Any();

    /// <summary>Whether one of these has joined since, and a new epoch would have a tile for it.</summary>
    public bool CouldGain(IEnumerable<SiloReport> silos) =>
        homes.Distinct().Count() < MostSilos && silos.Select(silo => silo.Address).Except(offered).Any();

    /// <summary>Takes the reports of a leg. Returns what to cut the tiles by, once they are uneven enough.</summary>
    public Effort[]? Weigh(int steps, LegReport[] reports, int stepsLeft) =>
        balancer?.Note(steps, reports.Select(report => report.ComputeSeconds), stepsLeft);

    public Task<double> ProgressAsync() => tiles[0].ProgressAsync();

    /// <summary>Returns false if the checkpoint is damaged.</summary>
    public async Task<bool> StartAsync(Material material, Checkpoint? from)
    {
        var depth = 2 * problem.Reach();
        var checkpoint = from is null ? null : new CheckpointId(from.Step, from.Epoch);
        NodeBox[] boxes = [.. addresses.Select(address => address.Box)];
        double[] bytes = Footprint.Of(problem, boxes);
        var bySilo = addresses
            .AggregateBy(address => homes[address.Number], 0.0, (sum, address) => sum + bytes[address.Number])
            .ToDictionary();
        TileOrder[] orders =
        [
            .. addresses.Select(own => new TileOrder(
                material,
                Id,
                own,
                [.. Peers.Needed(problem.Grid, boxes, own.Number, depth).Select(other => addresses[other])],
                homes,
                checkpoint,
                (IsRecut ? Headroom : 1) * bySilo[homes[own.Number]]
            )),
        ];
        var clock = Stopwatch.StartNew();
        bool?[] restored = await AskAsync(k => tiles[k].StartAsync(orders[k]));

        // Writing a checkpoint takes about as long as starting from one. A first start has the compiling of the code instead.
        balancer = threads is null ? null : new([.. boxes.Zip(threads)], (from is null ? 1 : 2) * clock.Elapsed.TotalSeconds);
        return restored.All(one => one == true);
    }

    public Task<LegReport[]> RunAsync(int lastStep, int[] rows, bool frame, bool checkpoint)
    {
        var leg = new Leg(++legs, lastStep, rows, frame, checkpoint);
        return AskAsync(k => tiles[k].RunAsync(leg));
    }

    /// <summary>A tile that cannot be reached is not waited for. It goes with its silo, or with the attempt.</summary>
    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(tiles.Select(tile => tile.StopAsync()))
            .WaitAsync(TimeSpan.FromMilliseconds(500))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Task<T[]> AskAsync<T>(Func<int, Task<T?>> ask) =>
        Tasks.AllOrFirstFailureAsync(Enumerable.Range(0, tiles.Length).Select(k => LongCall.PollAsync(() => ask(k), attempt.Ended)));
}
