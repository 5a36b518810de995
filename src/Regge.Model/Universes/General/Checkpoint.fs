/// A trajectory as bytes and back, without loss.
module internal Regge.Universes.General.Checkpoint

open System.IO
open Regge
open Regge.Universes

/// Raise this when the layout or the meaning of a trajectory changes; an older checkpoint is then refused.
let private format = 1

let private write (trajectory: Trajectory) (writer: BinaryWriter) : unit =
    let numbers = CheckpointBytes.writeNumbers writer

    let point (p: Point) =
        let s = p.Summary
        numbers p.State.Phi
        numbers p.Tangent.Phi
        numbers [| p.State.Y; p.Tangent.Y; p.Efolds; p.Growth |]
        numbers [| s.Volume; s.Shortest; s.Longest; s.LargestRhoSquared; s.Flattest; s.Residual |]


    numbers
        [|
            trajectory.Scales.Length
            trajectory.Scales.Hubble
            trajectory.Direction
            trajectory.Width
            trajectory.Cap
        |]

    CheckpointBytes.writeEnding writer trajectory.Ending
    point trajectory.Rest
    writer.Write trajectory.Panels.Length

    for panel in trajectory.Panels do
        writer.Write((panel.Chart = Chart.Hubble))
        numbers [| panel.From; panel.To |]
        numbers panel.Time
        point panel.Last

    writer.Write trajectory.Rows.Length
    List.iter numbers trajectory.Rows

let private read (reader: BinaryReader) : Trajectory =
    let numbers () = CheckpointBytes.readNumbers reader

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

    let head, ending, rest = numbers (), CheckpointBytes.readEnding reader, point ()
    let panels = List.init (reader.ReadInt32()) (fun _ -> panel ())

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

/// `identity` is any numbers that tell this scenario from another.
let offer (options: SolveOptions) (identity: Lazy<float[]>) (trajectory: Trajectory) : unit =
    CheckpointBytes.offer options format identity (write trajectory)

let resume (options: SolveOptions) (identity: Lazy<float[]>) : Result<Trajectory, SolveError> option =
    CheckpointBytes.resume options format identity read
