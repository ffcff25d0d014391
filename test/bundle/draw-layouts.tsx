import { Box, renderToString, Text } from 'ink';
import { Rows } from '../../source/components/Rows.js';

function Node({ text, rows, children, ...props }) {
  if (rows) return <Rows rows={rows} />;
  if (text !== undefined) return <Text {...props}>{text}</Text>;
  return (
    <Box {...props}>
      {children.map((child, index) => (
        <Node key={index} {...child} />
      ))}
    </Box>
  );
}

export function drawLayouts(layouts, columns) {
  return layouts.map((layout) => renderToString(<Node {...layout} />, { columns }));
}
