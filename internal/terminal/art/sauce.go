package art

import "bytes"

// A file may end in: the DOS end-of-file byte, "COMNT" and lines of comment, then a SAUCE record.
const (
	endOfFile      = 0x1A
	recordSize     = 128
	commentCountAt = 104
	flagsAt        = 105
	iceFlag        = 1
	commentSize    = 64
)

// readSauce gives the art alone, and whether its blink means a bright background. Editors omit the end-of-file byte or
// miscount the comments often enough that neither is relied on.
func readSauce(file []byte) (text []byte, ice bool) {
	if at := len(file) - recordSize; at >= 0 && bytes.HasPrefix(file[at:], []byte("SAUCE")) {
		ice = file[at+flagsAt]&iceFlag != 0
		comments := at - int(file[at+commentCountAt])*commentSize - len("COMNT")
		if comments >= 0 && bytes.HasPrefix(file[comments:], []byte("COMNT")) {
			at = comments
		}
		file = file[:at]
	}
	file, _, _ = bytes.Cut(file, []byte{endOfFile})
	return file, ice
}
