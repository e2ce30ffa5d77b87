export const formatJson = (report: object): string => `${JSON.stringify(report, undefined, 2)}\n`;
