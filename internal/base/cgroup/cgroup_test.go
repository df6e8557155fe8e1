package cgroup_test

import (
	"maps"
	"testing"
	"testing/fstest"

	"github.com/pregel-go/pregel/internal/base/cgroup"
)

type files = map[string]string

func with(base, more files) files {
	all := maps.Clone(base)
	maps.Copy(all, more)
	return all
}

func TestWhatIsLeftOfTheLimits(t *testing.T) {
	const own, pod, job = 10, "sys/fs/cgroup/pod/", "sys/fs/cgroup/pod/job/"
	unified := files{
		"proc/self/cgroup": "0::/pod/job\n",
		"proc/self/mountinfo": "21 1 8:1 / / rw - ext4 /dev/sda1 rw\n" +
			"30 21 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
		job + "memory.max":     "1000\n",
		job + "memory.high":    "max\n",
		job + "memory.current": "900\n",
		job + "memory.stat":    "anon 10\nfile 880\nactive_file 380\ninactive_file 500\nslab_reclaimable 10\n",
	}
	legacy := files{
		"proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/docker/ab\n0::/\n",
		"proc/self/mountinfo": "29 21 0:25 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n" +
			`30 21 0:26 /docker/ab /my\040groups ro - cgroup cgroup rw,memory` + "\n",
		"my groups/memory.limit_in_bytes": "1000\n",
		"my groups/memory.usage_in_bytes": "800\n",
		"my groups/memory.stat":           "active_file 1\ntotal_active_file 200\ntotal_inactive_file 300\n",
	}
	for name, c := range map[string]struct {
		files     files
		available int64
	}{
		"no control groups": {files{}, cgroup.Unlimited},
		"the cache is free": {unified, 990},
		"no limit":          {with(unified, files{job + "memory.max": "max\n"}), cgroup.Unlimited},
		"memory.high":       {with(unified, files{job + "memory.high": "950\n"}), 940},
		"other processes":   {with(unified, files{job + "memory.stat": "anon 700\nactive_file 200\n"}), 300},
		"files in RAM": {
			with(unified, files{job + "memory.stat": "file 900\nshmem 600\ninactive_file 300\n"}), 400,
		},
		"usage is not told":    {with(unified, files{job + "memory.current": ""}), 990},
		"usage passes a limit": {with(unified, files{job + "memory.high": "5\n"}), 0},
		"a full group above": {with(unified, files{
			pod + "memory.max": "4000\n", pod + "memory.current": "3900\n", pod + "memory.stat": "inactive_file 150\n",
		}), 250},
		"a namespace": {with(unified, files{
			"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "70\n",
		}), 60},
		"outside the namespace": {with(unified, files{
			"proc/self/cgroup": "0::/../job\n", "sys/fs/cgroup/memory.max": "70\n",
		}), cgroup.Unlimited},
		"version 1": {legacy, 700},
		"version 1 without a limit": {with(legacy, files{
			"my groups/memory.limit_in_bytes": "9223372036854771712\n",
		}), cgroup.Unlimited},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroup.Find(root).Available(own); got != c.available {
			t.Errorf("%s: %d bytes are available, want %d", name, got, c.available)
		}
	}
}
