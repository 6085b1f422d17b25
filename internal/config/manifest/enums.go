package manifest

// Runtime is the kind of program that a door is.
type Runtime string

// The runtimes.
const (
	RuntimeExternal Runtime = "external_pty"     // any terminal program
	RuntimeClassic  Runtime = "classic_dropfile" // a program that reads dropfiles
	RuntimeNative   Runtime = "native"           // a module compiled into Lintel
	RuntimeDOS      Runtime = "dos"              // a DOS program
	RuntimeRemote   Runtime = "remote"           // a game on another machine
)

// InServer reports whether such a door has no process of its own, and so no sandbox.
func (r Runtime) InServer() bool { return r == RuntimeNative || r == RuntimeRemote }

// Protocol is how a remote door is reached.
type Protocol string

// The protocols.
const (
	Rlogin Protocol = "rlogin"
	Telnet Protocol = "telnet"
	SSH    Protocol = "ssh"
)

// Engine is what runs a DOS program.
type Engine string

// The engines.
const (
	EngineBuiltin Engine = "builtin" // Lintel's own DOS, for real-mode programs
	EngineDOSBox  Engine = "dosbox"
)

// Visibility is the least role that may open a door.
type Visibility string

// The visibilities.
const (
	Members   Visibility = "members"    // every active account
	ModsOnly  Visibility = "mods_only"  // mods and sysops
	SysopOnly Visibility = "sysop_only" // sysops
)

// Encoding is the character set of a door's output or of a dropfile.
type Encoding string

// The encodings.
const (
	UTF8  Encoding = "utf8"
	CP437 Encoding = "cp437"
)

// Screen says how much a door's output is adapted to a modern terminal.
type Screen string

// The screens.
const (
	ScreenBBS         Screen = "bbs"         // as an 80-column DOS terminal would show it
	ScreenPassthrough Screen = "passthrough" // only the charset changes
)

// TTYMode is the state in which a door finds its terminal.
type TTYMode string

// The terminal modes.
const (
	Cooked TTYMode = "cooked" // as a shell would give it
	Raw    TTYMode = "raw"    // no echo, line editing or newline mapping
)

// IO is the way in which a door talks to its caller.
type IO string

// The ways.
const (
	Stdio  IO = "stdio"
	Socket IO = "socket" // an inherited socket, named in DOOR32.SYS
)

// IdleCounts says what resets the idle timer.
type IdleCounts string

// What can count.
const (
	CountInput IdleCounts = "input" // the caller's keys
	CountAny   IdleCounts = "any"   // keys and the door's output
)

// Format names a dropfile layout.
type Format string

// The formats.
const (
	ChainTxt   Format = "chain_txt"
	DoorSys    Format = "door_sys"
	Door32Sys  Format = "door32_sys"
	DorinfoDef Format = "dorinfo_def"
	DoorfileSR Format = "doorfile_sr"
	BBSDevDRP  Format = "bbsdev_drp"
)

// Cwd is the folder in which a door with dropfiles starts.
type Cwd string

// The folders.
const (
	DoorWorkingDir    Cwd = "door_working_dir"    // the manifest's working_dir
	SessionWorkingDir Cwd = "session_working_dir" // the node's folder
)

// ExposePath says whether a dropfile's path is put in the environment.
type ExposePath string

// The choices.
const (
	ExposeEnv  ExposePath = "env"
	ExposeNone ExposePath = "none"
)

// SandboxMode is a kind of confinement.
type SandboxMode string

// The modes.
const (
	SandboxNone       SandboxMode = "none"                          // the server's own user
	SandboxRestricted SandboxMode = "restricted_user_process_group" // another user
	SandboxIsolated   SandboxMode = "isolated"                      // bubblewrap
)
