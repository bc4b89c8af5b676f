(* Records: a class and its marks. *)

type grade = Fail | Pass | Merit | Distinction
type student = { name : string; year : int; marks : int list }

let students =
  [ { name = "A"; year = 1; marks = [ 72; 85; 64 ] };
    { name = "B"; year = 2; marks = [ 38; 41 ] };
    { name = "C"; year = 1; marks = [] } ]

let average { marks; _ } = List.fold_left ( + ) 0 marks / List.length marks

let grade s =
  match average s with
  | exception Division_by_zero -> None
  | m when m >= 70 -> Some Distinction
  | m when m >= 60 -> Some Merit
  | m -> Some (if m >= 40 then Pass else Fail)

let promote s = if grade s > Some Fail then { s with year = s.year + 1; marks = [] } else s
let find name = List.find (fun s -> s.name = name) students

(* Try:
   List.map grade students
   List.map promote students
   average (find "C")
   find "D"
*)
