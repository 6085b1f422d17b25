package importer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"lintel/internal/config/manifest"
	"lintel/internal/door/dropfile"
	"lintel/internal/sysop/lazy"
)

var (
	enigmaToken     = lazy.Regexp(`\{[A-Za-z]\w*(![^}]*|:[^}]*)?\}`)
	enigmaDropfiles = map[string]manifest.Format{"DOOR": manifest.DoorSys, "DOOR32": manifest.Door32Sys, "DORINFO": manifest.DorinfoDef}
	// Modules that start a door in a way that Lintel has no match for.
	enigmaOtherDoors = map[string]string{
		"bbs_link": "on another host", "door_party": "on another host", "combatnet": "on another host", "exodus": "on another host",
		"telnet_bridge": "on another host", "v86_door": "in a disk image",
	}
	// Members, a terminal's size or encoding, or a secure connection.
	mildACS = lazy.Regexp(`^([\s&|()]|GM\[\s*"?users"?\s*\]|(TW|TH|EC)\d+|SC)*$`)
)

func readEnigma(path string) (*List, error) {
	l := &List{Host: Enigma, Path: path, root: filepath.Dir(path)}
	for dir, up := l.root, 0; up < 2; dir, up = filepath.Dir(dir), up+1 {
		if filepath.Base(dir) == "config" {
			l.root = filepath.Dir(dir)
		}
	}
	top, err := l.readHJSON(path, map[string]bool{})
	if err != nil {
		return nil, err
	}
	if named := top.get("general", "menuFile").text; top.get("menus").key == "" && (named != "" || stem(path) == "config") {
		named = cmp.Or(named, "menu.hjson")
		file := cmp.Or(l.locate(filepath.Dir(path), named), l.locate(l.root, named))
		if file == "" {
			return nil, fmt.Errorf("%s names the menu file %q, which is missing; give the path of the menu file itself", path, named)
		}
		if top, err = l.readHJSON(file, map[string]bool{}); err != nil {
			return nil, err
		}
	}
	l.addMenus(top)
	return l, nil
}

// readHJSON reads a file with those that it includes. What the file itself says wins.
func (l *List) readHJSON(path string, seen map[string]bool) (node, error) {
	seen[path] = true
	text, err := readText(path)
	if err != nil {
		return node{}, err
	}
	top, err := parseHJSON(text)
	if err != nil {
		return node{}, fmt.Errorf("%s: %w", path, err)
	}
	for _, include := range top.get("includes").within {
		file := l.locate(filepath.Dir(path), include.text)
		if file == "" {
			return node{}, fmt.Errorf("%s includes %q, which is missing; copy it from the old board, or take it out of the list", path, include.text)
		} else if seen[file] {
			continue
		}
		more, err := l.readHJSON(file, seen)
		if err != nil {
			return node{}, err
		}
		top.merge(more)
	}
	return top, nil
}

// resolved puts in the values that @reference names, to a depth that ends any loop.
func resolved(top, n node, depth int) node {
	if path, is := strings.CutPrefix(n.text, "@reference:"); is && depth > 0 {
		if target := top.get(strings.Split(path, ".")...); target.key != "" {
			target.key = n.key
			return resolved(top, target, depth-1)
		}
	}
	n.within = slices.Clone(n.within)
	for i := range n.within {
		n.within[i] = resolved(top, n.within[i], depth)
	}
	return n
}

func (l *List) addMenus(top node) {
	const deepestReference = 3
	menus, in := resolved(top, top.get("menus"), deepestReference).within, ways{}
	for _, menu := range menus {
		in.addEnigma(menu.key, menu, acsOf(menu.get("config")))
	}
	for _, menu := range menus {
		module := stem(strings.TrimPrefix(strings.TrimPrefix(menu.get("module").text, "@systemModule:"), "@userModule:"))
		e := &entry{key: menu.key, code: cmp.Or(menu.get("config", "name").text, menu.key), base: l.root}
		e.door.Name = e.label(cmp.Or(menu.get("desc").text, e.code))
		if where, is := enigmaOtherDoors[module]; is {
			e.refuse(fmt.Sprintf("Its module %s plays a door %s.", module, where))
		} else if strings.EqualFold(module, "abracadabra") {
			e.readAbracadabra(menu.get("config"))
			e.restrict(acsOf(menu))
			e.restrict(acsOf(menu.get("config")))
			e.restrict(in.guard(menu.key, ""))
		} else {
			if menu.get("config", "cmd").key != "" {
				l.Notes.add(fmt.Sprintf("The menu %s has a cmd, but its module %q is not abracadabra.", menu.key, menu.get("module").text))
			}
			continue
		}
		l.entries = append(l.entries, e)
	}
}

func acsOf(n node) rule {
	acs := n.get("acs")
	text := acs.text
	for _, part := range acs.within {
		text = strings.TrimSpace(text + " " + part.text)
	}
	return rule{text, mildACS().MatchString(text)}
}

// addEnigma finds the ways out of a menu. guard is the strictest rule on the way to n.
func (w ways) addEnigma(menu string, n node, guard rule) {
	if own := acsOf(n); !own.mild {
		guard = own
	}
	if target, is := strings.CutPrefix(n.text, "@menu:"); is || n.key == "next" && n.text != "" {
		w[target] = append(w[target], way{menu, guard})
	}
	for _, inner := range n.within {
		w.addEnigma(menu, inner, guard)
	}
}

func (e *entry) readAbracadabra(config node) {
	d := &e.door
	text := func(n node) string {
		if strings.HasPrefix(n.text, "@environment:") || strings.HasPrefix(n.text, "@file:") || strings.HasPrefix(n.text, "@reference:") {
			e.refuse(fmt.Sprintf("The value of %q is not in the list. Write it there.", n.text))
		}
		return n.text
	}
	e.dir = text(config.get("cwd"))
	if kind := strings.ToUpper(text(config.get("dropFileType"))); kind != "" && kind != "NONE" {
		if d.Dropfile = enigmaDropfiles[kind]; d.Dropfile == "" {
			e.lacksDropfile(kind)
		}
	}
	switch encoding := strings.ToLower(text(config.get("encoding"))); encoding {
	case "utf8", "utf-8":
		d.Encoding = manifest.UTF8
	case "", "cp437", "ibm437":
		d.Encoding = manifest.CP437
	default:
		d.Encoding = manifest.CP437
		e.notes.add(fmt.Sprintf("Lintel lacks its encoding %q, and reads its output as CP437.", encoding))
	}
	if io := text(config.get("io")); io != "" && !strings.EqualFold(io, "stdio") {
		e.disable(fmt.Sprintf("with io: %s it dials a port that ENiGMA½ opens. Lintel gives a door stdio, or an open socket as {socket}.", io))
	}
	line, args := []string{text(config.get("cmd"))}, text(config.get("args"))
	if args != "" {
		e.refuse(fmt.Sprintf("Its args are %q. Write them as a list.", args))
	}
	for _, arg := range config.get("args").within {
		line = append(line, text(arg))
	}
	e.run = enigmaSyntax(d.Dropfile).command(line, true)

	limit := text(config.get("nodeMax"))
	nodes, err := strconv.Atoi(cmp.Or(limit, "0"))
	if err != nil || nodes < 0 {
		e.refuse(fmt.Sprintf("Its nodeMax is %q. Write a whole number.", limit))
	}
	const noLimit = 99
	if d.MaxNodes, d.Remarks.Nodes = nodes, "as in ENiGMA½"; nodes == 0 && d.Dropfile != "" {
		d.MaxNodes = noLimit
	}
	d.Env = map[string]string{}
	for _, variable := range config.get("env").within {
		d.Env[variable.key] = text(variable)
	}
	if pre := config.get("preCmd").text; pre != "" {
		e.notes.add(fmt.Sprintf("Its preCmd %q is dropped. If the game needs it, start both from a script.", pre))
	}
}

func enigmaSyntax(f manifest.Format) syntax {
	values := map[string]string{
		"{node}": "{node}", "{userId}": "{user:id}", "{userName}": "{user:handle}", "{termWidth}": "{terminal:cols}", "{termHeight}": "{terminal:rows}",
	}
	if f != "" {
		values["{dropFile}"], values["{dropFilePath}"], values["{dropFileDir}"] = dropfile.Name(f), dropfileToken(f), "{dropfile_dir}"
	}
	return syntax{enigmaToken(), func(token string) (string, bool) {
		value, known := values[token]
		return value, known
	}}
}
