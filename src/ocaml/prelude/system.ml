(* Input, output and formats. An open channel is taken never to fail. *)

type in_channel
type out_channel

external stdin : in_channel = "Any"
external stdout : out_channel = "Any"

let stderr = stdout
let output_char (_ : out_channel) (_ : char) = ()
let output_string (_ : out_channel) (_ : string) = ()
let output_bytes (_ : out_channel) (_ : bytes) = ()
let output_byte (_ : out_channel) (_ : int) = ()
let flush (_ : out_channel) = ()
let close_out = flush and close_out_noerr = flush
let close_in (_ : in_channel) = ()
let close_in_noerr = close_in
let print_char (_ : char) = ()
let print_string (_ : string) = ()
let print_bytes (_ : bytes) = ()
let print_int (_ : int) = ()
let print_float (_ : float) = ()
let print_newline () = ()
let print_endline = print_string and prerr_string = print_string and prerr_endline = print_string
let prerr_char = print_char and prerr_int = print_int and prerr_float = print_float
let prerr_newline = print_newline and flush_all = print_newline
let open_in (_ : string) = if _any () then stdin else raise (Sys_error (_any ()))
let open_out (_ : string) = if _any () then stdout else raise (Sys_error (_any ()))
let open_in_bin = open_in and open_out_bin = open_out
let input_line (_ : in_channel) : string = if _any () then _any () else raise End_of_file
let input_char (_ : in_channel) : char = if _any () then _any () else raise End_of_file
let read_line () : string = if _any () then _any () else raise End_of_file
let read_int_opt () : int option = if _any () then _any () else raise End_of_file
let read_int () = match read_int_opt () with Some n -> n | None -> failwith "int_of_string"

(* Nothing comes of a call that ends the program. The choice keeps it from being taken for a loop. *)
let exit (_ : int) : 'a = if _any () then _excluded () else _excluded ()

(* A format is a function of a channel, of a reader of what printers give, and of what to do with its
   text, which is made only if that asks for it. *)
module Formats : sig
  type ('a, 'b, 'c, 'd, 'e, 'f) format6
end = struct
  type ('a, 'b, 'c, 'd, 'e, 'f) format6 = 'b -> ('c -> string) -> ((unit -> string) -> 'f) -> 'a
end

include Formats

type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4

external _format : ('b -> ('c -> string) -> ((unit -> string) -> 'f) -> 'a) -> ('a, 'b, 'c, 'd, 'd, 'f) format6 = "Identity"
external _run : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'b -> ('c -> string) -> ((unit -> string) -> 'f) -> 'a = "Identity"
external format_of_string : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 = "Identity"
external _laid_out : 'a -> string = "Any" "the text of a format"

module Printf = struct
  let ksprintf finish (format : ('a, unit, string, 'd) format4) = _run format () Fun.id (fun text -> finish (text ()))
  let sprintf format = ksprintf Fun.id format
  let _print finish channel (format : ('a, 'b, unit, 'd) format4) = _run format channel (fun () -> "") (fun _ -> finish channel)
  let kfprintf finish (channel : out_channel) format = _print finish channel format
  let fprintf channel format = kfprintf ignore channel format
  let printf format = fprintf stdout format
  let eprintf format = fprintf stderr format
  let bprintf (buffer : Buffer.t) format = _print ignore buffer format
end

module Format = struct
  type formatter

  external std_formatter : formatter = "Any"
  external formatter_of_out_channel : out_channel -> formatter = "Any"
  external formatter_of_buffer : Buffer.t -> formatter = "Any"

  (* A formatter may have been made of the program's own functions. *)
  external _output : formatter -> unit = "Output" "a formatter"

  let err_formatter = std_formatter
  let pp_print_string formatter (_ : string) = _output formatter
  let pp_print_int formatter (_ : int) = _output formatter
  let pp_print_float formatter (_ : float) = _output formatter
  let pp_print_char formatter (_ : char) = _output formatter
  let pp_print_bool formatter (_ : bool) = _output formatter
  let pp_print_space formatter () = _output formatter
  let pp_print_break formatter (_ : int) (_ : int) = _output formatter
  let pp_print_cut = pp_print_space and pp_print_flush = pp_print_space
  let pp_print_newline = pp_print_space and pp_force_newline = pp_print_space
  let pp_close_box = pp_print_space and pp_open_hbox = pp_print_space
  let pp_open_box = pp_print_int and pp_open_vbox = pp_print_int and pp_open_hvbox = pp_print_int
  let pp_open_hovbox = pp_print_int
  let pp_print_text = pp_print_string
  let print_string text = pp_print_string std_formatter text
  let print_int n = pp_print_int std_formatter n
  let print_newline () = _output std_formatter
  let print_space = print_newline and print_cut = print_newline and print_flush = print_newline
  let open_box = print_int and close_box = print_newline

  let rec pp_print_list ?(pp_sep = pp_print_cut) (print : formatter -> 'a -> unit) formatter = function
    | [] -> ()
    | [ last ] -> print formatter last
    | x :: rest -> print formatter x; pp_sep formatter (); pp_print_list ~pp_sep print formatter rest

  let pp_print_option ?(none = fun _ () -> ()) (print : formatter -> 'a -> unit) formatter = function
    | None -> none formatter ()
    | Some x -> print formatter x

  let kfprintf finish formatter format =
    _output formatter;
    Printf._print (fun formatter -> _output formatter; finish formatter) formatter format

  let fprintf formatter format = kfprintf ignore formatter format
  let printf format = fprintf std_formatter format
  let eprintf format = fprintf err_formatter format
  let kasprintf finish format = Printf._print (fun _ -> finish (_laid_out ())) std_formatter format
  let asprintf format = kasprintf Fun.id format
  let ksprintf finish (format : ('a, unit, string, 'd) format4) = _run format () Fun.id (fun _ -> finish (_laid_out ()))
  let sprintf format = ksprintf Fun.id format
end

module Sys = struct
  type backend_type = Native | Bytecode | Other of string

  let backend_type = Bytecode
  let word_size = 64
  let int_size = 63
  let max_array_length = Array._longest
  let max_string_length = String._longest
  let opaque_identity x = x
  let time () = _float
  let getenv (_ : string) : string = if _any () then _any () else raise Not_found

  external argv : string array = "Any"
  external getenv_opt : string -> string option = "Any"
  external file_exists : string -> bool = "Any"
end

module Obj = struct
  external magic : 'a -> 'b = "Any"
end

module Filename = struct
  external concat : string -> string -> string = "Any"
  external basename : string -> string = "Any"
  external dirname : string -> string = "Any"
  external extension : string -> string = "Any"
  external remove_extension : string -> string = "Any"
  external check_suffix : string -> string -> bool = "Any"
end

module Printexc = struct
  external to_string : exn -> string = "Any"
  external get_backtrace : unit -> string = "Any"
end

module Lexing = struct
  type position = { pos_fname : string; pos_lnum : int; pos_bol : int; pos_cnum : int }
  type lexbuf

  let dummy_pos = { pos_fname = ""; pos_lnum = 0; pos_bol = 0; pos_cnum = -1 }

  external from_string : ?with_positions:bool -> string -> lexbuf = "Any"
  external from_channel : ?with_positions:bool -> in_channel -> lexbuf = "Any"
  external lexeme : lexbuf -> string = "Any"
  external lexeme_start_p : lexbuf -> position = "Any"
  external lexeme_end_p : lexbuf -> position = "Any"
end

