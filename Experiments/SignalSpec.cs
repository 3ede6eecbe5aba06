using Peridot.Numerics.Dynamics;

namespace Peridot.Experiments;

/// <summary>One component of something prescribed, in SI units.</summary>
internal abstract record SignalSpec
{
    /// <summary>The times at which it changes its slope, starts or ends.</summary>
    public virtual IEnumerable<double> Stops => [];

    public abstract Signal Compile();

    /// <summary>Whether it is a formula in a variable.</summary>
    public virtual bool Holds(string variable) => false;
}

internal sealed record ConstantSignal(double Value) : SignalSpec
{
    public override Signal Compile() => (_, _) => Value;
}

/// <summary>
/// Straight between the points, and constant before the first and after the last. A row may be <see cref="Condition.Free"/>, until the
/// next.
/// </summary>
internal sealed record TableSignal(double[] Times, double[] Values) : SignalSpec
{
    public override IEnumerable<double> Stops => Times;

    public override Signal Compile() =>
        (_, time) =>
        {
            int next = Array.BinarySearch(Times, time);
            next = next < 0 ? ~next : next;
            return next == 0 ? Values[0]
                : next == Times.Length ? Values[^1]
                : Values[next - 1] == Condition.Free || Values[next] == Condition.Free ? Values[next - 1]
                : double.Lerp(Values[next - 1], Values[next], (time - Times[next - 1]) / (Times[next] - Times[next - 1]));
        };
}

/// <param name="Length">The size of the unit of x, y and z.</param>
/// <param name="Time">That of the unit of t.</param>
/// <param name="Unit">That of the result's unit.</param>
internal sealed record FormulaSignal(Term Term, double Length, double Time, double Unit) : SignalSpec
{
    public override Signal Compile()
    {
        var value = Formula.Compile(Term);
        return (position, time) => Unit * value(position / Length, time / Time);
    }

    public override bool Holds(string variable) => Term.Holds(variable);
}

/// <summary>A signal that is <see cref="Condition.Free"/> until one time, and again after another.</summary>
internal sealed record WindowSignal(SignalSpec Inner, double Start, double End) : SignalSpec
{
    public override IEnumerable<double> Stops => [.. Inner.Stops, Start, End];

    public override Signal Compile()
    {
        // A step that ends at either time, but for rounding, still has what was before.
        var (inner, start, end) = (Inner.Compile(), Start > 0 ? Start * (1 + 1e-9) : double.MinValue, End * (1 + 1e-9));
        return (position, time) => time > start && time <= end ? inner(position, time) : Condition.Free;
    }

    public override bool Holds(string variable) => Inner.Holds(variable);
}

/// <summary>Every component. One that is null is left free.</summary>
internal sealed record SignalSet(SignalSpec? X, SignalSpec? Y, SignalSpec? Z)
{
    public SignalSpec? this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public IEnumerable<SignalSpec> Given => new[] { X, Y, Z }.OfType<SignalSpec>();
}
