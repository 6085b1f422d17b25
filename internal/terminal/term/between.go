package term

// Between reports whether the output so far ends outside any escape
// sequence, so that other output may be slipped in.
func (m *Modes) Between() bool { return m.at == inText }
