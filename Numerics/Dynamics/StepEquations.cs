using MathNet.Numerics.Statistics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// The balance of forces at the end of a step of any length h from a tile's current state, and Newton's method for it, with products by
/// the stiffness taken as differences of the force. With v the velocity at the start and Δu the move, it is one of:
/// <list type="bullet">
/// <item>static: 0 = f + b;</item>
/// <item>the backward scheme of You et al., which damps: ρ (Δu − h v)/h² + c ρ Δu/h = f + b;</item>
/// <item>the midpoint scheme: 2ρ (Δu − h v)/h² + c ρ Δu/h = f̄ + b̄, with the forces' means over the step.</item>
/// </list>
/// The tile keeps v as the difference of its two displacements over the schedule's whole step.
/// </summary>
internal sealed class StepEquations
{
    private const int NewtonIterations = 40;

    private readonly Tile tile;
    private readonly Workers workers;
    private readonly ForceTerm addForces;
    private readonly BondForces? meanForces;
    private readonly NodeField trial,
        response,
        middle;
    private readonly (int Axis, int Index)[] free,
        held;
    private readonly double gain;
    private double time,
        length,
        inertia,
        drag,
        tolerance;

    /// <summary>The last move of the free components, of which the next is often a multiple.</summary>
    private double[] lastMove = [];

    public StepEquations(Tile tile, Workers workers, ForceTerm addForces)
    {
        this.tile = tile;
        this.workers = workers;
        this.addForces = addForces;
        meanForces = IsDynamic && tile.Problem.Conventions.Midpoint ? tile.MeanForces() : null;
        trial = new NodeField(tile.Layout);
        response = new NodeField(tile.Layout);
        middle = meanForces is null ? trial : new NodeField(tile.Layout);
        held = [.. tile.Conditions.Constrained().Distinct()];
        var slots = tile.Layout.Owned.Nodes().Select(node => tile.Layout.Index(node)).Where(index => tile.Holds[index]);
        free = [.. slots.SelectMany(index => Enumerable.Range(0, trial.Dimensions).Select(axis => (axis, index))).Except(held)];
        gain = Math.Pow(Math.Min(tile.Problem.StableStep(), IsDynamic ? tile.Schedule.TimeStep : double.MaxValue), 2) / 4;
    }

    private bool IsDynamic => tile.Problem.Stepping == Stepping.Implicit;

    /// <summary>Readies a step of the schedule, from nothing but what a checkpoint holds.</summary>
    /// <param name="resumed">Whether the forces at its start are unknown, as they are in a tile just restored.</param>
    public void Begin(bool resumed)
    {
        if (resumed)
        {
            // A step of no length has the forces of its start.
            tile.Current.CopyTo(trial);
            time = tile.Time;
            length = inertia = drag = 0;
            Accelerate(tile.Forces, damage: false);
            Exert(time);
        }

        lastMove = [.. free.Select(dof => tile.Current.Component(dof.Axis)[dof.Index] - tile.Previous.Component(dof.Axis)[dof.Index])];
        tile.Conditions.Mark(tile.Current);
    }

    /// <summary>Finds the end of a step with the bonds as they are. Returns false if the forces cannot be balanced.</summary>
    public bool Solve(double start, double duration)
    {
        time = start;
        length = duration;
        inertia = IsDynamic ? 1 / (length * length) : 0;
        drag = IsDynamic ? tile.Problem.Damping / length : 0;
        Predict();
        bool balanced = Balance();
        lastMove = balanced ? [.. free.Select(MoveOf)] : [];
        return balanced;
    }

    /// <summary>Finds it again, after bonds have weakened.</summary>
    public bool Balance()
    {
        double[] residual = Residual();
        for (int iteration = 0; !(Norm(residual) <= tolerance); iteration++)
        {
            if (iteration == NewtonIterations || !double.IsFinite(Norm(residual)))
                return false;
            Move(free, Linear(residual, residual, Math.Clamp(tolerance / Norm(residual) / 2, 1e-5, 0.1)), 1);
            residual = Residual();
        }

        return true;
    }

    /// <summary>Weakens the bonds that the end of the step overstretches.</summary>
    public void Weaken() => Accelerate(tile.Forces, damage: true);

    /// <summary>The size of the step's move over that of the displacement at its end, both without their mean.</summary>
    public double RelativeMove()
    {
        double Variance(Func<(int Axis, int Index), double> value) =>
            free.Concat(held).GroupBy(dof => dof.Axis, value).Sum(values => values.PopulationVariance());
        return Math.Sqrt(Variance(MoveOf) / (Variance(dof => trial.Component(dof.Axis)[dof.Index]) + double.Epsilon));
    }

    /// <summary>The slot whose forces are furthest from balance.</summary>
    public int Worst()
    {
        double[] residual = Residual();
        return free[Enumerable.Range(0, free.Length).MaxBy(k => double.IsNaN(residual[k]) ? double.MaxValue : Math.Abs(residual[k]))].Index;
    }

    /// <summary>Books the step's work and its forces, and leaves its end for <see cref="Tile.Turn"/>.</summary>
    /// <remarks>The bonds' forces must be those that <see cref="Weaken"/> has just left.</remarks>
    public void Accept()
    {
        if (meanForces is null)
        {
            Exert(time + length);
            tile.Conditions.AddWork(response, lastPart: 0.5, earlierPart: 0.5);
        }
        else
        {
            Accelerate(meanForces, damage: false);
            Exert(time + length / 2);
            tile.Conditions.AddWork(trial, lastPart: 1, earlierPart: 0);
            Accelerate(tile.Forces, damage: false);
            Exert(time + length);
        }

        // A prescribed component ends at its mean rate, since the midpoint rule would make a sudden velocity alternate.
        double steps = tile.Schedule.TimeStep / length;
        foreach (var (k, (axis, index)) in free.Concat(held).Index())
        {
            ref double now = ref tile.Current.Component(axis)[index],
                before = ref tile.Previous.Component(axis)[index];
            double end = (meanForces is null ? response : trial).Component(axis)[index],
                stride = steps * (end - now);
            if (meanForces is not null && k < free.Length)
                now = end - (2 * stride - (now - before));
            else if (steps != 1)
                now = end - stride;
            before = end;
        }
    }

    private static double Norm(double[] values) => Math.Sqrt(Dense.Dot(values, values));

    /// <summary>
    /// One short explicit step from the solution leaves it in place, and gives the loads' and constraints' forces as usual.
    /// </summary>
    private void Exert(double when)
    {
        foreach (var (axis, index) in free.Concat(held))
            response.Component(axis)[index] = trial.Component(axis)[index] + gain * Unbalanced(axis, index, inertia);
        addForces(trial, response, gain, when);
        tile.Conditions.Constrain(tile.Current, response, gain, time, length);
    }

    /// <summary>
    /// Moves the held nodes, and the free ones by the linearised response to that; moved alone, the held ones would strain
    /// their bonds far beyond the linear range. Also sets the residual that counts as balance.
    /// </summary>
    private void Predict()
    {
        tile.Current.CopyTo(trial);
        tile.Conditions.Constrain(tile.Current, trial, gain, time, length);
        double[] jump = [.. held.Select(MoveOf)];
        Move(held, jump, -1);
        double[] start = Residual(),
            pushed = Stiffness(held, jump, start);
        double[] load = [.. start.Zip(pushed, (residual, resisted) => residual - resisted)];

        // A part of a static step is held to the tolerance of the whole.
        double noise = 1e-13 * tile.Problem.Material.Moduli.Mu / tile.Problem.Grid.MeanSpacing * Math.Sqrt(free.Length),
            slack = IsDynamic ? 1 : tile.Schedule.TimeStep / length;
        tolerance = 1e-6 * slack * Norm(load) + noise;
        double[] rest = tile.Problem.Conventions.Refinement ? Repeat(start, load) : load;
        Move(free, Linear(start, rest, rest == load ? 1e-5 : 1e-5 * slack * Norm(load) / Norm(rest)), 1);
        if (rest != load)
            Move(free, lastMove, 1);
        Move(held, jump, 1);
    }

    /// <summary>
    /// Scales the last move to fit a load best, and returns what is left of the load; the load itself if that is no gain.
    /// </summary>
    private double[] Repeat(double[] residual, double[] load)
    {
        if (lastMove.Length == 0)
            return load;
        double[] resisted = Stiffness(free, lastMove, residual);
        double factor = Dense.Dot(lastMove, load) / Dense.Dot(lastMove, resisted);
        double[] rest = [.. load.Zip(resisted, (whole, part) => whole - factor * part)];
        lastMove = [.. lastMove.Select(move => factor * move)];
        return Norm(rest) < Norm(load) ? rest : load;
    }

    /// <summary>The mean forces of a body that turns do not have a symmetric stiffness.</summary>
    private double[] Linear(double[] residual, double[] load, double relative) =>
        tile.Law.IsSymmetric && meanForces is null
            ? Krylov.ConjugateGradients(direction => Stiffness(free, direction, residual), load, relative)
            : Krylov.BiCgStab(direction => Stiffness(free, direction, residual), load, relative);

    /// <summary>Minus the change in the residual per unit move along a direction.</summary>
    private double[] Stiffness((int Axis, int Index)[] moved, double[] direction, double[] residual)
    {
        double largest = 0;
        foreach (double value in direction)
            largest = Math.Max(largest, Math.Abs(value));
        if (!(largest > 0))
            return new double[free.Length];
        double size = 1e-7 * tile.Problem.Grid.MeanSpacing / largest;
        Move(moved, direction, size);
        double[] product = Residual();
        Move(moved, direction, -size);
        for (int k = 0; k < product.Length; k++)
            product[k] = (residual[k] - product[k]) / size;
        return product;
    }

    private double[] Residual()
    {
        Accelerate(meanForces ?? tile.Forces, damage: false);
        foreach (var (axis, index) in meanForces is null ? [] : free)
            middle.Component(axis)[index] = (tile.Current.Component(axis)[index] + trial.Component(axis)[index]) / 2;
        addForces(middle, response, 1, meanForces is null ? time + length : time + length / 2);
        double ofFree = meanForces is null ? inertia : 2 * inertia;
        var residual = new double[free.Length];
        for (int k = 0; k < free.Length; k++)
            residual[k] = tile.Density(free[k].Index) * Unbalanced(free[k].Axis, free[k].Index, ofFree);
        return residual;
    }

    private double Unbalanced(int axis, int index, double resistance)
    {
        double now = tile.Current.Component(axis)[index],
            move = trial.Component(axis)[index] - now,
            coasting = length / tile.Schedule.TimeStep * (now - tile.Previous.Component(axis)[index]);
        return response.Component(axis)[index] - resistance * (move - coasting) - drag * move;
    }

    private void Accelerate(BondForces forces, bool damage)
    {
        tile.WrapGhosts(trial);
        response.Clear();
        forces.Apply(Update.Acceleration(damage), trial, response, workers);
    }

    private double MoveOf((int Axis, int Index) dof) => trial.Component(dof.Axis)[dof.Index] - tile.Current.Component(dof.Axis)[dof.Index];

    private void Move((int Axis, int Index)[] moved, double[] direction, double factor)
    {
        for (int k = 0; k < moved.Length; k++)
            trial.Component(moved[k].Axis)[moved[k].Index] += factor * direction[k];
    }
}
