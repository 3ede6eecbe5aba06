namespace Peridot.Formats.Md;

/// <summary>The columns of a data file's Atoms section in one LAMMPS atom style. Three image flags may follow them.</summary>
/// <param name="Guessed">Whether the style is common enough to be assumed when the file does not name one.</param>
internal sealed record AtomStyle(string Name, string Layout, bool Guessed = false)
{
    public static IReadOnlyList<AtomStyle> All { get; } =
    [
        new("atomic", "id type x y z", Guessed: true),
        new("charge", "id type q x y z", Guessed: true),
        new("molecular", "id mol type x y z", Guessed: true),
        new("full", "id mol type q x y z", Guessed: true),
        new("sphere", "id type diameter density x y z"),
        new("bond", "id mol type x y z"),
        new("angle", "id mol type x y z"),
        new("peri", "id type volume density x y z"),
        new("ellipsoid", "id type flag density x y z"),
        new("dipole", "id type q x y z mux muy muz"),
        new("spin", "id type x y z spx spy spz sp"),
    ];

    private int Width => Layout.Count(' '.Equals) + 1;

    public static bool Knows(string name) => All.Any(style => style.Name == name);

    /// <summary>The stated style if it is known, or else every common one, provided it has this many columns.</summary>
    public static IEnumerable<AtomStyle> Candidates(string stated, int columns) =>
        All.Where(style =>
            (Knows(stated) ? style.Name == stated : style.Guessed) && (columns == style.Width || columns == style.Width + 3)
        );

    public string[] Columns(int count) => (count == Width ? Layout : Layout + " ix iy iz").Split(' ');
}
