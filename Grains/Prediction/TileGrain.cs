using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Peridot.Contracts;
using Peridot.Formats.Vtk;
using Peridot.Grains.Runtime;
using Peridot.Numerics;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Steppers;
using Peridot.Stages.Prediction;
using Peridot.Storage;

namespace Peridot.Grains.Prediction;

[Reentrant, Pinned, GrainType("tile")]
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Its token outlives it, and a source without a timer needs no disposal."
)]
internal sealed class TileGrain(LocalSilo silo, IGrainFactory grains, ILogger<TileGrain> log) : WorkerGrain(silo), ITileGrain
{
    private const int LargeNodes = 2_000_000;

    /// <summary>How long a tile keeps its thread while other work waits for one.</summary>
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(50);

    private readonly CancellationTokenSource stopped = new();
    private Held? held;

    private Held State => held ?? throw new OperationCanceledException("The tile was lost with its activation.");

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        Silo.AddHolds(1);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        Silo.AddHolds(-1);
        held = null;
        return Task.WhenAll(stopped.CancelAsync(), base.OnDeactivateAsync(reason, cancellationToken));
    }

    public Task<bool?> StartAsync(TileOrder order) =>
        Once<bool?>("start", () =>
            {
                var box = order.Own.Box;
                var checkpoints = Work.Prediction(order.Material).Checkpoints;
                if (Memory.Shortfall(order.SiloBytes) is { } shortfall)
                    throw new NumericsException(
                        $"The prediction does not fit into the memory of silo {Silo.Address}: {shortfall}. Use more silos, or a coarser spacing."
                    );
                var tile = new Tile(PredictionStage.ProblemOf(Experiment, order.Material), box, workers: Silo.Compute.Workers);
                var peers = Connect(tile, order);
                held = new Held(tile, peers, Stepper.Of(tile, Silo.Compute.Workers, peers), checkpoints, order.Epoch);
                return order.From is not { } from
                    || (
                        checkpoints.Find(Checkpoints.Name(from.Step, from.Epoch)) is { } checkpoint && checkpoints.Restore(checkpoint, tile)
                    );
            })
            .OrNotYetAsync();

    public Task<LegReport?> RunAsync(Leg leg)
    {
        Forget(leg.Number - 1);
        return OnceAsync(leg.Number, () => StepAsync(State, leg)).OrNotYetAsync();
    }

    public Task ReceiveAsync(int sender, int round, int part, byte[] values)
    {
        State.Peers.Deliver(sender, round, part, values);
        return Task.CompletedTask;
    }

    public Task<double> ProgressAsync() => Task.FromResult(State.Tile.Step + State.Stepper.Progress);

    public Task StopAsync()
    {
        // Otherwise the report, or the next epoch's tile, would come on top of this one's memory.
        if (Drop() >= LargeNodes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        DeactivateOnIdle();
        return stopped.CancelAsync();
    }

    /// <summary>Otherwise the buffers of a frame or a checkpoint would come on top of the garbage of the last ones.</summary>
    private static void MakeRoom(Tile tile, bool writes)
    {
        if (writes && tile.Layout.Owned.Count >= LargeNodes)
            GC.Collect();
    }

    /// <summary>Returns how many nodes it held.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private long Drop() => Interlocked.Exchange(ref held, null)?.Tile.Layout.Owned.Count ?? 0;

    private Peers Connect(Tile tile, TileOrder order)
    {
        var others = new ITileGrain?[order.Homes.Length];
        ITileGrain Other(int k) =>
            others[k] ??= grains.GetGrain<ITileGrain>(Epoch.Key(Attempt, CaseNumber, order.Epoch, k, order.Homes[k]));

        Task PostAsync(int receiver, int round, int part, byte[] values)
        {
            var call = Other(receiver).ReceiveAsync(order.Own.Number, round, part, values);

            // With every core computing, the thread that sends it would wait for the end of a time slice.
            if (order.Homes[receiver] != Silo.Address)
                Thread.Yield();
            return call;
        }

        return new Peers(
            tile,
            order.Own.Number,
            order.Peers.ToDictionary(peer => peer.Number, peer => peer.Box),
            PostAsync,
            stopped.Token
        );
    }

    private async Task<LegReport> StepAsync(Held state, Leg leg)
    {
        using var ending = Attempt.Ended.Register(stopped.Cancel);
        var waitedBefore = state.Peers.Waited;
        var tile = state.Tile;
        var workers = Silo.Compute.Workers;
        var first = state.Tile.Step;
        Stopwatch all = Stopwatch.StartNew(),
            slice = Stopwatch.StartNew(),
            yielding = new();
        var recorder = await Recorder.StartAsync(tile, state.Stepper, leg.Rows);
        while (tile.Step < leg.LastStep)
        {
            stopped.Token.ThrowIfCancellationRequested();
            await state.Stepper.AdvanceAsync();
            if (Silo.Compute.IsContended && slice.Elapsed > Slice)
            {
                yielding.Start();
                await Task.Yield();
                yielding.Stop();
                slice.Restart();
            }

            await recorder.NoteStepAsync();
        }

        double stepping = all.Elapsed.TotalSeconds,
            waiting = (state.Peers.Waited - waitedBefore + yielding.Elapsed).TotalSeconds;
        MakeRoom(tile, leg.Frame);
        var preview = leg.Frame
            ? TileOutput.WriteFrame(
                tile,
                Experiment.Prediction!.WriteFields ? new VtkSeries(Work.Results, tile.Problem.Grid) : null,
                workers
            )
            : null;
        MakeRoom(tile, leg.Checkpoint);
        if (leg.Checkpoint)
            TileOutput.WriteCheckpoint(tile, state.Checkpoints, Checkpoints.Name(tile.Step, state.Epoch), workers);
        var digest = tile.Step == tile.Schedule.Steps ? FieldDigest.Part(tile, workers) : 0;
        await state.Peers.FlushAsync();

        KeyValuePair<string, object?> experiment = new("experiment", Attempt.Id);
        Meters.Steps.Add(tile.Step - first, experiment);
        Meters.GhostBytes.Add((tile.Step - first) * state.Peers.BytesPerExchange, experiment);
        Meters.Waiting.Add(waiting, experiment);
        log.Log(
            leg.Frame ? LogLevel.Information : LogLevel.Debug,
            "Experiment {Experiment}: {Grain} reached step {Step}",
            Attempt.Id,
            this.GetGrainId().ToString(),
            tile.Step
        );
        return new LegReport(
            recorder.Rows,
            recorder.Forces,
            preview,
            digest,
            stepping - waiting,
            waiting,
            all.Elapsed.TotalSeconds - stepping
        );
    }

    private sealed record Held(Tile Tile, Peers Peers, Stepper Stepper, Checkpoints Checkpoints, Guid Epoch);
}
