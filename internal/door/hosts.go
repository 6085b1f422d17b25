package door

import "lintel/internal/config/manifest"

// hosts are the doors whose folders an extension may read.
func (l *Launch) hosts() []manifest.Host {
	if o := l.Manifest.Origin; o != nil {
		return o.Hosts
	}
	return nil
}

// hostDirs are their lasting folders. Of the callers' own, only this caller's is among them.
func (l *Launch) hostDirs() (dirs []string) {
	for _, h := range l.hosts() {
		if dirs = append(dirs, l.Home.DataDir(h.StorageID)); l.HasCaller() {
			dirs = append(dirs, l.Home.UserDir(h.StorageID, l.Call.UserID))
		}
	}
	return dirs
}

// nameHost tells an extension where the folders of its first host are.
func (l *Launch) nameHost(env map[string]string) {
	hosts := l.hosts()
	if len(hosts) == 0 {
		return
	}
	h := hosts[0]
	env["LINTEL_HOST_DATA_DIR"] = l.Home.DataDir(h.StorageID)
	if l.HasCaller() {
		env["LINTEL_HOST_USER_DIR"] = l.Home.UserDir(h.StorageID, l.Call.UserID)
	}
	if h.WorkingDir != "" {
		env["LINTEL_HOST_WORKING_DIR"] = h.WorkingDir
	}
}
