rosbag2_bagfile_information:
  version: 5
  storage_identifier: mcap
  duration: {nanoseconds: 1000}
  relative_file_paths:
    - drive_0.mcap
    - "old/drive_1.mcap"
