namespace Peridot.Grains.Prediction;

/// <summary>One set of tile grains on one set of silos, as their coordinator addresses them.</summary>
internal sealed class Epoch : IAsyncDisposable
{
    /// <summary>A tile smaller than this spends more time on messages than on bonds.</summary>
    private const int LeastNodes = 10_000;

    private readonly Attempt attempt;
    private readonly NodeBox[] boxes;
    private readonly string[] keys;
    private readonly ITileGrain[] tiles;
    private int legs;

    /// <summary>Unless the job fixes the tiling, each silo gets one tile, with an area in proportion to its threads.</summary>
    public Epoch(Attempt attempt, int caseNumber, Problem problem, IReadOnlyList<SiloReport> silos, IGrainFactory grains)
    {
        this.attempt = attempt;
        bool whole = problem.Stepping != Stepping.Explicit;
        string[] homes;
        if (attempt.Job.Tiles is [var across, var up] && !whole)
        {
            boxes = Tiling.Even(problem.Grid, across, up);
            homes = Crew.Share(silos, boxes.Length);
        }
        else
        {
            // Small predictions start at different silos, so that they do not all meet on the first.
            int first = attempt.Id.Sum(letter => letter) % silos.Count;
            SiloReport[] used = [.. silos.Skip(first).Concat(silos.Take(first)).Take(whole ? 1 : Math.Max(1, problem.Grid.Count / LeastNodes))];
            (boxes, homes) = (Tiling.Weighted(problem.Grid.Box, [.. used.Select(silo => silo.Threads)]), [.. used.Select(silo => silo.Address)]);
        }

        keys = [.. boxes.Select((_, k) => attempt.Key(caseNumber, $"{Id:N}-{k}", homes[k]))];
        tiles = [.. keys.Select(key => grains.GetGrain<ITileGrain>(key))];
    }

    public Guid Id { get; } = Guid.NewGuid();

    public int Tiles => tiles.Length;

    /// <summary>The rectangles in which the tiles write frames and checkpoints.</summary>
    public NodeBox[] Pieces => [.. boxes.SelectMany(TileOutput.Pieces)];

    /// <summary>Returns false if the checkpoint is damaged.</summary>
    public async Task<bool> StartAsync(Material material, Checkpoint? from) =>
        (await AskAsync(tiles.Length, k => tiles[k].StartAsync(new TileOrder(material, Id, boxes, keys, k, IdOf(from))))).All(restored => restored == true);

    public Task<LegReport[]> RunAsync(int lastStep, int[] rows, bool frame, bool checkpoint)
    {
        var leg = new Leg(++legs, lastStep, rows, frame, checkpoint);
        return AskAsync(tiles.Length, k => tiles[k].RunAsync(leg));
    }

    /// <summary>The SHA-256 of the digests of a checkpoint's bands, which the tiles work out between them. Null if it is damaged.</summary>
    public async Task<string?> DigestAsync(Checkpoint checkpoint, Grid grid)
    {
        byte[][] bands = await AskAsync(Checkpoints.DigestBands(grid).Length, band => tiles[band % tiles.Length].DigestAsync(IdOf(checkpoint)!, band));
        return bands.Any(band => band.Length == 0) ? null : Store.Digest([.. bands.SelectMany(band => band)]);
    }

    /// <summary>A tile that cannot be reached is not waited for. It goes with its silo, or with the attempt.</summary>
    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(tiles.Select(tile => tile.StopAsync())).WaitAsync(TimeSpan.FromMilliseconds(500)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static CheckpointId? IdOf(Checkpoint? checkpoint) => checkpoint is null ? null : new CheckpointId(checkpoint.Step, checkpoint.Epoch);

    private Task<T[]> AskAsync<T>(int count, Func<int, Task<T?>> ask) =>
        Patience.AllOrFirstFailure(Enumerable.Range(0, count).Select(k => Patience.Until(() => ask(k), attempt.Ended)));
}
