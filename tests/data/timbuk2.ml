(* Checks files against Timbuk 2's lexer, Genlex, and a strict model of its grammar.
   Run with OCaml 4: ocaml timbuk2.ml FILE... *)
open Genlex

let lexer = make_lexer
  [ "("; ")"; ","; ":"; "->"; "="; "Ops"; "Vars"; "TRS"; "Set"; "Automaton"; "States"; "Final";
    "Description"; "Prior"; "Transitions"; "Approximation"; "Import"; "Rules"; "Equations" ]

type meaning = Symbol of int | Variable | State

let check tokens =
  let accept word = Stream.peek tokens = Some (Kwd word) && (Stream.junk tokens; true) in
  let expect word = if not (accept word) then failwith ("expected " ^ word) in
  let name () = match Stream.next tokens with
    | Ident s when Char.lowercase_ascii s.[0] <> Char.uppercase_ascii s.[0] -> s
    | _ -> failwith "expected a name" in
  let rec many item = match Stream.peek tokens with
    | Some (Ident _) -> item (); many item
    | _ -> () in
  let some item = item (); many item in
  let declare scope s meaning =
    if Hashtbl.mem scope s then failwith (s ^ " is declared twice");
    Hashtbl.add scope s meaning in
  let meaning scope s = try Hashtbl.find scope s with Not_found -> failwith (s ^ " is unknown") in
  let arguments arity item =
    for i = 1 to arity do expect (if i = 1 then "(" else ","); item () done;
    if arity > 0 then expect ")" in
  let scope = Hashtbl.create 99 in
  let rec term () = match meaning scope (name ()) with
    | Symbol arity -> arguments arity term
    | _ -> () in
  let pair mark () = term (); expect mark; term () in
  let states () =
    let scope = Hashtbl.copy scope in
    expect "States";
    some (fun () -> declare scope (name ()) State);
    fun () -> if meaning scope (name ()) <> State then failwith "expected a state" in
  let automaton () =
    ignore (name ());
    let state = states () in
    if accept "Description" then some (fun () ->
      state (); expect ":";
      match Stream.next tokens with String _ -> () | _ -> failwith "expected a string");
    expect "Final"; expect "States"; some state;
    expect "Transitions";
    some (fun () -> match meaning scope (name ()) with
      | Symbol arity -> arguments arity state; expect "->"; state ()
      | _ -> failwith "expected a symbol") in
  expect "Ops";
  some (fun () ->
    let s = name () in
    expect ":";
    match Stream.next tokens with
    | Int arity -> declare scope s (Symbol arity)
    | _ -> failwith "expected an arity");
  expect "Vars"; some (fun () -> declare scope (name ()) Variable);
  expect "TRS"; ignore (name ()); many (pair "->");
  expect "Automaton"; automaton ();
  while accept "Automaton" do automaton () done;
  if accept "Approximation" then begin
    ignore (name ());
    let (_ : unit -> unit) = states () in
    expect "Rules"; expect "Equations"; some (pair "=")
  end;
  Stream.empty tokens

let () =
  for i = 1 to Array.length Sys.argv - 1 do
    let channel = open_in_bin Sys.argv.(i) in
    let characters = Stream.of_channel channel in
    (try check (lexer characters) with fault ->
      Printf.eprintf "%s, byte %d: %s\n" Sys.argv.(i) (Stream.count characters)
        (Printexc.to_string fault);
      exit 1);
    close_in channel
  done
