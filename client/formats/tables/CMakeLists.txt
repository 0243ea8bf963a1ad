add_library(frametree_tables STATIC
  axes.c classify.c columns_apply.c columns_option.c field.c header.c joints.c points.c
  pose_by_order.c pose_by_title.c pose_columns.c pose_order.c poses.c preamble.c reader.c
  rotation.c rows.c shape.c stamp.c table.c times.c title.c units.c values.c words.c)
target_link_libraries(frametree_tables PUBLIC frametree frametree_text)
