/// A trajectory as bytes and back, without loss. The last 32 bytes are a SHA-256 of the rest.
module internal Regge.Universes.General.Checkpoint

open System
open System.IO
open System.Runtime.InteropServices
open System.Security.Cryptography
open Regge

/// Raise this when the layout or the meaning of a trajectory changes; an older checkpoint is then refused.
let private format = 1

let private endings =
    [|
        None
        Some Ending.NullStruts
        Some Ending.Fold
        Some Ending.MaxLength
        Some Ending.MaxHubble
        Some Ending.DegenerateCell
        Some Ending.TimeSymmetry
    |]

/// `identity` is any numbers that tell this scenario from another.
let save (identity: float[]) (trajectory: Trajectory) : byte[] =
    use stream = new MemoryStream()
    use writer = new BinaryWriter(stream)

    let numbers (values: float[]) =
        writer.Write values.Length
        writer.Write(MemoryMarshal.AsBytes(ReadOnlySpan values))

    let point (p: Point) =
        let s = p.Summary
        numbers p.State.Phi
        numbers p.Tangent.Phi
        numbers [| p.State.Y; p.Tangent.Y; p.Efolds; p.Growth |]
        numbers [| s.Volume; s.Shortest; s.Longest; s.LargestRhoSquared; s.Flattest; s.Residual |]

    writer.Write format
    numbers identity

    numbers
        [|
            trajectory.Scales.Length
            trajectory.Scales.Hubble
            trajectory.Direction
            trajectory.Width
            trajectory.Cap
        |]

    writer.Write(Array.IndexOf(endings, trajectory.Ending))
    point trajectory.Rest
    writer.Write trajectory.Panels.Length

    for panel in trajectory.Panels do
        writer.Write((panel.Chart = Chart.Hubble))
        numbers [| panel.From; panel.To |]
        numbers panel.Time
        point panel.Last

    writer.Write trajectory.Rows.Length
    List.iter numbers trajectory.Rows
    writer.Write(SHA256.HashData(ReadOnlySpan(stream.GetBuffer(), 0, int stream.Length)))
    stream.ToArray()

/// None if the bytes are damaged, of another format, or of another scenario.
let load (identity: float[]) (bytes: byte[]) : Trajectory option =
    use reader = new BinaryReader(new MemoryStream(bytes))

    let numbers () =
        MemoryMarshal.Cast<byte, float>(ReadOnlySpan(reader.ReadBytes(8 * reader.ReadInt32()))).ToArray()

    let point () =
        let phi, tangent, p, s = numbers (), numbers (), numbers (), numbers ()

        {
            State = { Phi = phi; Y = p[0] }
            Tangent = { Phi = tangent; Y = p[1] }
            Efolds = p[2]
            Growth = p[3]
            Summary =
                {
                    Volume = s[0]
                    Shortest = s[1]
                    Longest = s[2]
                    LargestRhoSquared = s[3]
                    Flattest = s[4]
                    Residual = s[5]
                }
        }

    let panel () =
        let byHubble, range, time, last = reader.ReadBoolean(), numbers (), numbers (), point ()

        {
            Chart = (if byHubble then Chart.Hubble else Chart.Size)
            From = range[0]
            To = range[1]
            Time = time
            Last = last
        }

    let body = bytes.Length - 32

    if
        body > 0
        && SHA256.HashData(ReadOnlySpan(bytes, 0, body)) = bytes[body..]
        && reader.ReadInt32() = format
        && numbers () = identity
    then
        let head, ending, rest = numbers (), endings[reader.ReadInt32()], point ()
        let panels = List.init (reader.ReadInt32()) (fun _ -> panel ())

        Some
            {
                Scales = { Length = head[0]; Hubble = head[1] }
                Direction = head[2]
                Width = head[3]
                Cap = head[4]
                Ending = ending
                Rest = rest
                Panels = panels
                Rows = List.init (reader.ReadInt32()) (fun _ -> numbers ())
            }
    else
        None
