// Package manifest turns a door's JSON file into a validated Manifest, or
// into every problem that the file has, each with its position.
package manifest

import "time"

// Manifest describes one door, normalised and with its defaults filled in.
// Its JSON form is itself a valid manifest.
type Manifest struct {
	ID          string     `json:"id"`
	Slug        string     `json:"slug"`
	DisplayName string     `json:"display_name"`
	Description string     `json:"description"`
	Category    string     `json:"category,omitempty"`
	Enabled     bool       `json:"enabled"`
	Visibility  Visibility `json:"visibility"`
	AuthScope   Scope      `json:"auth_scope"`

	Runtime      Runtime           `json:"runtime"`
	Module       string            `json:"module,omitempty"`
	Command      string            `json:"command,omitempty"`
	WorkingDir   string            `json:"working_dir,omitempty"`
	Args         []string          `json:"args"`
	Env          map[string]string `json:"env"`
	EnvAllowlist []string          `json:"env_allowlist"`
	Dropfiles    []Dropfile        `json:"dropfiles,omitempty"`
	Sandbox      *Sandbox          `json:"sandbox,omitempty"` // nil leaves the choice to the board
	DOS          *DOS              `json:"dos,omitempty"`     // set for every DOS door
	Remote       *Remote           `json:"remote,omitempty"`  // set for every remote door
	Maintenance  *Maintenance      `json:"maintenance,omitempty"`
	Cleanup      *Job              `json:"cleanup,omitempty"` // runs after each run of the door

	PTY            bool     `json:"pty"`
	TTYMode        TTYMode  `json:"tty_mode"`
	IO             IO       `json:"io"`
	Telnet         *bool    `json:"telnet,omitempty"` // set for every socket door
	OutputEncoding Encoding `json:"output_encoding"`
	Screen         Screen   `json:"screen"`

	Timeout      Millis     `json:"timeout_ms"`
	IdleTimeout  Millis     `json:"idle_timeout_ms,omitempty"`
	IdleCounts   IdleCounts `json:"idle_counts"`
	MaxNodes     int        `json:"max_nodes"`
	MaxPerUser   int        `json:"max_per_user"`
	DailyMinutes int        `json:"daily_minutes,omitempty"`
	// ResumeSeconds is how long the door waits for a caller whose line has dropped.
	ResumeSeconds int `json:"resume_seconds,omitempty"`

	Watch  bool `json:"watch,omitempty"`
	Record bool `json:"record,omitempty"`

	Art       GameFile   `json:"art,omitempty"`
	Bulletins []Bulletin `json:"bulletins,omitempty"`
	Xlogfile  GameFile   `json:"xlogfile,omitempty"`

	// File is the absolute path that the manifest was read from.
	File string `json:"-"`
	// Origin is nil for the sysop's own doors.
	Origin *Origin `json:"-"`
}

// Millis is a length of time as manifests write it.
type Millis int64

// Duration converts m for use with package time.
func (m Millis) Duration() time.Duration { return time.Duration(m) * time.Millisecond }

// Scope says which accounts a door is for. The zero value is the whole site.
type Scope struct {
	Board string
}

// Dropfile is one file that a door is given.
type Dropfile struct {
	Format     Format     `json:"format"`
	Identity   string     `json:"identity"`
	Transport  string     `json:"transport"`
	Encoding   Encoding   `json:"encoding"`
	Cwd        Cwd        `json:"cwd"`
	ExposePath ExposePath `json:"expose_path"`
	// Lines replaces single lines, by their numbers from 1. They may hold tokens.
	Lines map[int]string `json:"lines,omitempty"`
}

// Sandbox says how a door is confined.
type Sandbox struct {
	Mode         SandboxMode `json:"mode"`
	FailClosed   bool        `json:"fail_closed"`
	User         string      `json:"user,omitempty"`
	Group        string      `json:"group,omitempty"`
	ProcessTree  string      `json:"process_tree,omitempty"`
	Network      bool        `json:"network,omitempty"`
	Read         []string    `json:"read,omitempty"`
	Write        []string    `json:"write,omitempty"`
	MemoryMB     int         `json:"memory_mb,omitempty"`
	MaxProcesses int         `json:"max_processes,omitempty"`

	// The rest are for isolated runs that Lintel itself arranges; no manifest can set them.

	ReadOnlyWorkingDir bool `json:"-"`
	ReadOnlyStorage    bool `json:"-"` // the data and user folders
	// OwnRead and OwnWrite are grants that may lie among the home's private
	// files. Links in them are followed, so no door may be able to write above them.
	OwnRead  []string `json:"-"`
	OwnWrite []string `json:"-"`
	// StandIns has, for a path, the copy that the door finds there.
	StandIns map[string]string `json:"-"`
}

// DOS holds a DOS door's options.
type DOS struct {
	Engine Engine `json:"engine,omitempty"` // empty leaves the choice to the machine
	Cycles string `json:"cycles,omitempty"` // for DOSBox: a count, "auto" or "max"
	Fossil bool   `json:"fossil"`
	// Optional hides the door if it needs DOSBox and there is none.
	Optional bool `json:"optional,omitempty"`
}

// Maintenance is a command that keeps a door's world, run with nobody inside.
type Maintenance struct {
	Schedule string `json:"schedule"`
	Job
}

// Job is a command that runs in a door's place, with no caller.
type Job struct {
	Command string   `json:"command"`
	Args    []string `json:"args"`
	Timeout Millis   `json:"timeout_ms"`
}
