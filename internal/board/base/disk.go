package base

import (
	"fmt"
	"syscall"
)

// CheckDisk fails when the board's data has less room than min_free_disk_mb,
// since a game begun then might not be saved. A disk that gives no size passes.
func (b *Base) CheckDisk() error {
	want := uint64(b.Settings().Limits.MinFreeMB) << 20
	var disk syscall.Statfs_t
	if want == 0 || syscall.Statfs(b.Home.Data(), &disk) != nil || disk.Blocks == 0 {
		return nil
	}
	if free := disk.Bavail * uint64(disk.Bsize); free < want {
		return fmt.Errorf("%w: %s has %d KB free, and min_free_disk_mb is %d", syscall.ENOSPC, b.Home.Data(), free>>10, want>>20)
	}
	return nil
}
