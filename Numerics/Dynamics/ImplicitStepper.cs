using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// The stepping of You et al., section 5.2: solve the <see cref="StepEquations"/> with the bonds as they are, weaken those that the
/// solution overstretches, and solve again until none weakens. Without inertia it is quasi-static loading. A step of the schedule is
/// cut into parts at the problem's stops, and where bonds weaken, so that it passes over no peak of a load or of the body's strength.
/// </summary>
internal sealed class ImplicitStepper : Stepper
{
    private const int Passes = 2000;

    /// <summary>A pass that loses less than this, in bonds over the whole body, has broken none.</summary>
    private const double NoLoss = 1e-2;

    /// <summary>While bonds weaken, a part may change the displacement by this much. A peak of the force is missed by no more.</summary>
    private const double GreatestMove = 0.02;

    /// <summary>An implicit part may lose the bonds of so many nodes.</summary>
    private const double GreatestLoss = 1;

    /// <summary>No part is cut below this share of its step.</summary>
    private const double LeastPart = 1e-5;

    private readonly StepEquations equations;
    private readonly double leastPart;
    private bool started;

    public ImplicitStepper(Tile tile, Workers workers, Peers peers, ForceTerm[] further)
        : base(tile, workers, peers, further)
    {
        equations = new StepEquations(tile, workers, AddForces);

        // Nothing happens faster than an explicit step.
        leastPart =
            !tile.Problem.Conventions.Refinement ? 1
            : tile.Problem.Stepping == Stepping.Static ? LeastPart
            : Math.Max(LeastPart, 2 * tile.Problem.StableStep() / tile.Schedule.TimeStep);
    }

    protected override async ValueTask SolveAsync()
    {
        equations.Begin(resumed: !started && Tile.Step > 0);
        started = true;
        double step = Tile.Schedule.TimeStep,
            done = 0,
            part = 1;
        bool calm = false;
        var stops = Tile.Problem.Stops.Select(time => (time - Tile.Time) / step).Where(at => at is > 1e-9 and < 1 - 1e-9);
        foreach (double stop in stops.Append(1))
        {
            while (done < stop)
            {
                double end = stop - done < 1.001 * part ? stop : done + part;
                if (await TryAsync(Tile.Time + done * step, (end - done) * step, end - done > 1.001 * leastPart) is not { } weakened)
                {
                    part = (end - done) / 2;
                    calm = false;
                    continue;
                }

                // One calm part may only have stopped short of the damage that cut it.
                if (weakened || calm)
                    part = Math.Max(leastPart, (weakened ? Math.Clamp(0.9 * GreatestMove / equations.RelativeMove(), 0.5, 2) : 2) * part);
                calm = !weakened;
                done = end;
                equations.Accept();
                if (done < 1)
                    Pause(1 - done);
            }
        }
    }

    /// <summary>Solves a part. Returns whether bonds weakened in it, or null, with nothing changed, if it should be cut.</summary>
    private async ValueTask<bool?> TryAsync(double start, double length, bool mayCut)
    {
        if (!equations.Solve(start, length))
            return mayCut && length > Tile.Schedule.TimeStep / 64 ? null : throw Failure("the forces could not be balanced");
        bool isLong = equations.RelativeMove() > GreatestMove,
            hasInertia = Tile.Problem.Stepping == Stepping.Implicit;
        var saved = mayCut && Tile.Problem.Material.Softening is not null && (isLong || hasInertia) ? Tile.Bonds.Save() : null;
        double whole = await LostAsync();
        for (int pass = 0; ; pass++)
        {
            double before = await LostAsync();
            equations.Weaken();
            double after = await LostAsync();
            if (after - before < NoLoss)
                return pass > 0;

            // Over a long part, the midpoint rule overshoots every loss of stiffness, and would turn slight damage into a crack.
            if (saved is not null && (isLong || after - whole > GreatestLoss * Tile.Bonds.Bonds))
            {
                Tile.Bonds.Restore(saved);
                return null;
            }

            if (pass == Passes)
                throw Failure($"bonds were still breaking after {Passes} solves");
            if (!equations.Balance())
                throw Failure("the forces could not be balanced");
        }
    }

    /// <summary>Makes the end of a part the tile's state.</summary>
    private void Pause(double left)
    {
        Tile.Turn();
        Paused?.Invoke(left);
        Tile.Conditions.Mark(Tile.Current);
    }

    /// <summary>The bonds that the whole body has lost.</summary>
    private ValueTask<double> LostAsync() =>
        Peers.SumAsync(new ExactSum(Tile.Bonds.StoredNodes(Tile.Layout.Owned).Select(Tile.Bonds.Lost)));

    private NumericsException Failure(string what)
    {
        var problem = Tile.Problem;
        if (problem.Stepping == Stepping.Implicit && Tile.Law.Instability is not null)
            return Divergence.At(Tile, equations.Worst());
        string cause = problem.Conditions.Any(condition => condition.Drive is Drive.Traction or Drive.BodyForce)
            ? "a loaded piece that nothing holds, or a force beyond what the body bears. Drive it by displacement, or use explicit stepping"
            : "a strain far too large, or a crack that runs unstably. Check the displacements' units, or use explicit stepping";
        return new NumericsException(
            $"The prediction stopped at step {Tile.Step + 1}: {what}, worst at {problem.Units.Place(Tile.Position(equations.Worst()), problem.Grid.Dimensions)}. The likely cause is {cause}."
        );
    }
}
