using System.Text.Json.Nodes;
using Peridot.Tests.Support;

namespace Peridot.Tests.Client;

/// <summary>The results are opened by the programs that users open them with.</summary>
public sealed class ViewerTests : IDisposable
{
    private const string Python = "/usr/bin/python3";

    private const string Solid = """
        units = "si"
        material = { young = 1e9, poisson = 0.25, density = 1000, critical_stretch = 0.004 }
        [predict]
        size = [40, 30, 24]
        spacing = 1
        end = 0.08
        frames = 4
        cracks = [{ centre = [0, 0, 0], normal = [0, 0, 1], radius = 9 }]
        initial_displacement = [0, 0, "1e-3 * z"]
        loads = [{ edge = "back", velocity = [0, 0, -0.5] }, { edge = "front", velocity = [0, 0, 0.5] }]
        """;

    private readonly Scratch folder = new();

    /// <summary>Expected: the initial displacement and velocity that the experiment gives, and Hooke's law.</summary>
    [SkippableFact]
    public async Task VTK_reads_the_fields_that_six_tiles_wrote()
    {
        Skip.IfNot(
            File.Exists(Python) && (await Child.RunAsync([Python, "-c", "import vtkmodules"])).Code == 0,
            "python3-vtk9 is not installed."
        );
        string experiment = folder.Write(
            "experiment.toml",
            """
            units = "si"
            thickness = 1
            material = { young = 1e9, poisson = 0.25, density = 1000, critical_stretch = 0.01 }
            [predict]
            size = [400, 300]
            spacing = 1
            end = 0.002
            frames = 2
            cracks = [{ from = [-200, 100], to = [-100, 100] }]
            holes = [{ centre = [100, 100], radius = 10 }]
            initial_displacement = ["1e-4 * x", 0]
            initial_velocity = [0, "1e-5 * y"]
            """
        );
        (await Child.PeridotAsync("run", experiment, "--out", folder["out"], "--tiles", "3x2")).Succeeded();
        string script = folder.Write(
            "read.py",
            """
            import json, os, sys, xml.etree.ElementTree as xml
            from vtkmodules.vtkIOXML import vtkXMLPImageDataReader
            frames = []
            for entry in xml.parse(sys.argv[1]).iter("DataSet"):
                reader = vtkXMLPImageDataReader()
                reader.SetFileName(os.path.join(os.path.dirname(sys.argv[1]), entry.get("file")))
                reader.Update()
                image = reader.GetOutput()
                data = image.GetPointData()
                def at(name, x, y): return data.GetArray(name).GetTuple(image.FindPoint(x, y, 0))
                worst = max(abs(data.GetArray("displacement").GetComponent(k, 0) - 1e-4 * image.GetPoint(k)[0]) for k in range(image.GetNumberOfPoints()) if image.IsPointVisible(k))
                frames.append(dict(time=float(entry.get("timestep")), points=image.GetNumberOfPoints(), worst=worst, hole=at("vtkGhostType", 100.5, 100.5)[0],
                    velocity=at("velocity", 0.5, -50.5)[1], stress=at("stress", -66.5, 0.5), energy=at("energy_density", 0.5, 0.5)[0],
                    damage=at("damage", -150.5, 100.5)[0], grown=at("new_damage", -150.5, 100.5)[0]))
            print(json.dumps(frames))
            """
        );
        var read = await Child.RunAsync([Python, script, folder["out/fields.pvd"]]);
        Assert.Equal("", read.Errors);
        Assert.Equal(
            [(0, 120_000), (0.001, 120_000), (0.002, 120_000)],
            read.Json.AsArray().Select(frame => ((double)frame!["time"]!, (int)frame["points"]!))
        );
        JsonNode first = read.Json[0]!;
        Assert.InRange((double)first["worst"]!, 0, 1e-8);
        Assert.Equal(-50.5e-5, (double)first["velocity"]!, 1e-9);
        Assert.Equal(1e5 / (1 - 0.0625), (double)first["stress"]![0]!, 100.0);
        Assert.Equal(0.25e5 / (1 - 0.0625), (double)first["stress"]![1]!, 100.0);
        Assert.Equal(5 / (1 - 0.0625), (double)first["energy"]!, 0.01);

        // Of 48 neighbours, 20 lie beyond a crack that passes half a cell away.
        Assert.Equal(20.0 / 48, (double)first["damage"]!, 1e-6);
        Assert.Equal((0, 2), ((double)first["grown"]!, (double)first["hole"]!));
    }

    [SkippableFact]
    public async Task Chromium_moves_the_reports_slider_and_shows_markup_as_text()
    {
        Skip.IfNot(Child.IsInstalled("chromium"), "Chromium is not installed.");
        const string Name = "<img src=x onerror='document.title=1'>[red]&amp;";
        string experiment = folder.Write(
            "experiment.toml",
            Workloads.Graphene("2", "2", "wave-1-*").Replace("driven_edges", $"name = \"{Name}\"\ndriven_edges", StringComparison.Ordinal)
        );
        Assert.Contains(
            Name,
            (await Child.PeridotAsync("run", experiment, "--out", folder["out"])).Succeeded().Output,
            StringComparison.Ordinal
        );
        string page = await File.ReadAllTextAsync(folder["out/report.html"]);
        Assert.DoesNotMatch("(src|href)=\"(?!data:)", page);

        string probe = folder.Write(
            "probe.html",
            page
                + """
                <script>
                addEventListener("load", () => {
                  const film = document.querySelector(".film"), slider = film.querySelector("input"), picture = film.querySelector("img");
                  slider.value = 10;
                  slider.dispatchEvent(new Event("input"));
                  const seen = {
                    time: film.querySelector("output").textContent,
                    frame: Math.round(-picture.offsetTop / picture.parentElement.getBoundingClientRect().height),
                    broken: [...document.images].filter(image => !image.naturalWidth).length,
                    headings: [...document.querySelectorAll("h2")].map(heading => heading.textContent),
                  };
                  document.body.textContent = "SEEN" + encodeURIComponent(JSON.stringify(seen)) + "SEEN";
                });
                </script>
                """
        );
        var seen = await SeenAsync(probe);
        Assert.Equal(("0.495 ps", 10, 0), ((string)seen["time"]!, (int)seen["frame"]!, (int)seen["broken"]!));
        Assert.Contains($"MD beside prediction: {Name}", seen["headings"]!.AsArray().Select(heading => (string)heading!));
    }

    /// <summary>Expected: the initial displacement that the experiment gives, Hooke's law, and the area of its disc.</summary>
    [SkippableFact]
    public async Task VTK_reads_the_volume_and_the_crack_that_eight_tiles_wrote()
    {
        Skip.IfNot(
            File.Exists(Python) && (await Child.RunAsync([Python, "-c", "import vtkmodules"])).Code == 0,
            "python3-vtk9 is not installed."
        );
        (await Child.PeridotAsync("run", folder.Write("solid.toml", Solid), "--out", folder["out"], "--tiles", "2x2x2")).Succeeded();
        string script = folder.Write(
            "read.py",
            """
            import json, os, sys, xml.etree.ElementTree as xml
            from vtkmodules.vtkIOXML import vtkXMLPImageDataReader, vtkXMLPPolyDataReader
            def read(reader, name, frame):
                sets = list(xml.parse(os.path.join(sys.argv[1], name)).iter("DataSet"))
                reader.SetFileName(os.path.join(sys.argv[1], sets[frame].get("file")))
                reader.Update()
                return reader.GetOutput()
            image = read(vtkXMLPImageDataReader(), "fields.pvd", 0)
            moves = image.GetPointData().GetArray("displacement")
            first, last = (read(vtkXMLPPolyDataReader(), "crack.pvd", frame) for frame in (0, -1))
            new = last.GetCellData().GetArray("new")
            boxes = [last.GetCell(k).GetBounds() for k in range(last.GetNumberOfCells()) if new.GetValue(k)]
            print(json.dumps(dict(points=image.GetNumberOfPoints(), faces=first.GetNumberOfCells(), bounds=first.GetBounds(),
                worst=max(abs(moves.GetComponent(k, 2) - 1e-3 * image.GetPoint(k)[2]) for k in range(image.GetNumberOfPoints())),
                stress=image.GetPointData().GetArray("stress").GetTuple(image.FindPoint(14.5, 0.5, 7.5)),
                grown=len({box[:4] for box in boxes if box[4] == box[5]}))))
            """
        );
        var read = await Child.RunAsync([Python, script, folder["out"]]);
        Assert.Equal("", read.Errors);
        Assert.Equal(40 * 30 * 24, (int)read.Json["points"]!);
        Assert.InRange((double)read.Json["worst"]!, 0, 1e-8);
        Assert.All(read.Json["stress"]!.AsArray().Zip([0.4e6, 0.4e6, 1.2e6, 0, 0, 0]), part =>
            Assert.Equal(part.Second, (double)part.First!, 5e3)
        );
        Assert.Equal(81 * Math.PI, (int)read.Json["faces"]!, 8.0);
        Assert.Equal([-9, 9, -9, 9, 0, 0], read.Json["bounds"]!.AsArray().Select(bound => (double)bound!));

        // Seen along z, the new faces cover the rest of the section.
        Assert.Equal(1, (int)read.Json["grown"]! / (1200 - 81 * Math.PI), 0.1);
    }

    [SkippableFact]
    public async Task Chromium_turns_a_solids_crack_and_moves_it_with_the_slices()
    {
        Skip.IfNot(Child.IsInstalled("chromium"), "Chromium is not installed.");
        (await Child.PeridotAsync("run", folder.Write("solid.toml", Solid), "--out", folder["out"])).Succeeded();
        string page = await File.ReadAllTextAsync(folder["out/report.html"]);
        Assert.DoesNotMatch("(src|href)=\"(?!data:)", page);
        var seen = await SeenAsync(
            folder.Write(
                "probe.html",
                page
                    + """
                    <script>
                    addEventListener("load", async () => {
                      const canvas = document.querySelector(".crack"), slider = document.querySelector(".film input");
                      const drawn = async (target, event) => {
                        target.dispatchEvent(event);
                        await new Promise(done => setTimeout(done, 20));
                        const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
                        return pixels.filter((value, k) => k % 4 == 3 && value == 255).length;
                      };
                      const last = await drawn(slider, new Event("input"));
                      slider.value = 0;
                      const first = await drawn(slider, new Event("input"));
                      const turned = await drawn(canvas, new PointerEvent("pointermove", { buttons: 1, movementX: 90, movementY: -67 }));
                      const frames = [...document.querySelectorAll(".window img")].map(picture => picture.offsetTop);
                      const seen = { last, turned, first, frames };
                      document.body.textContent = "SEEN" + encodeURIComponent(JSON.stringify(seen)) + "SEEN";
                    });
                    </script>
                    """
            )
        );

        // The disc is a fifth of the section. It is first seen 0.6 rad from the side and 0.45 from above, and then face on.
        Assert.InRange((double)seen["first"]! / (double)seen["last"]!, 0.1, 0.25);
        Assert.Equal(Math.Cos(0.6) * Math.Cos(0.45), (double)seen["first"]! / (double)seen["turned"]!, 0.05);
        Assert.Equal(new int[6], seen["frames"]!.AsArray().Select(top => (int)top!));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>What a page puts between two marks once it has loaded.</summary>
    private async Task<JsonNode> SeenAsync(string probe)
    {
        var browser = await Child.RunAsync([
            "chromium",
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            $"--user-data-dir={folder["profile"]}",
            "--virtual-time-budget=5000",
            "--dump-dom",
            $"file://{probe}",
        ]);
        return JsonNode.Parse(Uri.UnescapeDataString(browser.Succeeded().Output.Split("SEEN")[1]))!;
    }
}
