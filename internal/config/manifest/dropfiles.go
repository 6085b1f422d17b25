package manifest

import (
	"reflect"
	"slices"

	"lintel/internal/config/jsonfile"
)

var formats = []Format{ChainTxt, DoorSys, Door32Sys, DorinfoDef, DoorfileSR, BBSDevDRP}

// Formats lists them all.
func Formats() []Format { return slices.Clone(formats) }

// StartsInNodeDir reports whether the door starts in its node's folder
// instead of working_dir.
func (m *Manifest) StartsInNodeDir() bool {
	return slices.ContainsFunc(m.Dropfiles, func(d Dropfile) bool { return d.Cwd == SessionWorkingDir })
}

func (m *Manifest) declares(format Format) bool {
	return slices.ContainsFunc(m.Dropfiles, func(d Dropfile) bool { return d.Format == format })
}

func (r Runtime) hasDropfiles() bool { return r == RuntimeClassic || r == RuntimeDOS }

func (r *reader) dropfiles(o *jsonfile.Object) {
	m := r.m
	list, short := o.Get("dropfiles"), o.Get("dropfile_formats")
	items := list.List()
	if len(items) == 0 {
		if short.Present() || !list.Present() {
			list, items = short, short.List()
		}
	} else if len(short.List()) > 0 {
		short.Warnf("is ignored, since dropfiles is given too; keep one")
	}

	var dropfiles []Dropfile
	for _, item := range items {
		var d Dropfile
		if item.Kind() == jsonfile.KindObject {
			d = r.dropfile(item.Object())
		} else {
			d = PlainDropfile(format(item))
		}
		same := slices.IndexFunc(dropfiles, func(e Dropfile) bool { return e.Format == d.Format })
		switch {
		case d.Format == "":
		case same < 0:
			dropfiles = append(dropfiles, d)
		case !reflect.DeepEqual(dropfiles[same], d):
			item.Errorf("%s is given twice, with different settings; keep one", d.Format)
		}
	}

	switch {
	case m.Runtime.hasDropfiles():
		m.Dropfiles = dropfiles
		if len(items) == 0 && (!list.Present() || list.Kind() == jsonfile.KindList) {
			list.Errorf(`a %s door needs at least one dropfile; write a list such as ["door_sys"], of %s`, m.Runtime, jsonfile.Or(formats))
		}
	case len(items) > 0 && m.Runtime != "":
		list.Warnf("is ignored when runtime is %s; write classic_dropfile as the runtime, or remove it", m.Runtime)
	}
}

// PlainDropfile is a dropfile of which a manifest gives only the format.
func PlainDropfile(f Format) Dropfile {
	d := Dropfile{Format: f, Identity: "handle", Transport: "filesystem", Encoding: CP437, Cwd: DoorWorkingDir, ExposePath: ExposeEnv}
	if f == BBSDevDRP {
		d.Encoding = UTF8
	}
	return d
}

func (r *reader) dropfile(o *jsonfile.Object) Dropfile {
	d := PlainDropfile(format(o.Require("format", jsonfile.Or(formats))))
	d.Lines = r.lines(o.Get("lines").Object(), d.Format)
	d.Identity = jsonfile.Enum(o.Get("identity"), d.Identity, d.Identity)
	d.Transport = jsonfile.Enum(o.Get("transport"), d.Transport, d.Transport)
	d.Encoding = jsonfile.Enum(o.Get("encoding"), d.Encoding, CP437, UTF8)
	if d.Format == BBSDevDRP && d.Encoding != UTF8 {
		o.Get("encoding").Errorf("BBSDEV.DRP is always UTF-8; remove this")
	}
	d.Cwd = jsonfile.Enum(o.Get("cwd"), d.Cwd, DoorWorkingDir, SessionWorkingDir)
	d.ExposePath = jsonfile.Enum(o.Get("expose_path"), d.ExposePath, ExposeEnv, ExposeNone)
	for _, member := range o.Members() {
		// Asked for only when given, so that they are never suggested.
		if slices.Contains([]string{"filename", "path", "relative_path"}, member.Name) && o.Get(member.Name).Present() {
			member.Key.Errorf("a manifest never chooses where a dropfile goes; remove it, and pass {dropfile:FORMAT} or {dropfile_dir} in args")
		}
	}
	o.WarnUnknown()
	return d
}

// dorinfoFile is the one file name that does not spell its format's name.
const dorinfoFile = "DORINFO1.DEF"

func format(v jsonfile.Value) Format {
	if v.Names(dorinfoFile) {
		return DorinfoDef
	}
	return jsonfile.Enum(v, "", formats...)
}

func matchFormat(s string) (Format, bool) {
	if _, ok := jsonfile.Match(s, dorinfoFile); ok {
		return DorinfoDef, true
	}
	return jsonfile.Match(s, formats...)
}
