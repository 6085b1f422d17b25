package manifest

import (
	"path/filepath"

	"lintel/internal/config/jsonfile"
)

// ReadSandbox reads a sandbox that stands outside any manifest, in the file at
// path. A bare mode is short for an object with only that mode.
func ReadSandbox(path string, v jsonfile.Value) *Sandbox {
	if v.Kind() == jsonfile.KindString {
		return &Sandbox{Mode: jsonfile.Enum(v, SandboxNone, SandboxNone, SandboxIsolated), FailClosed: true}
	}
	o := v.Object()
	if o == nil {
		return nil
	}
	r := reader{m: &Manifest{File: filepath.Clean(path)}}
	return r.sandbox(o)
}
